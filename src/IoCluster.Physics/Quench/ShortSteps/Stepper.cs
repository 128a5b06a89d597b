namespace IoCluster.Physics.Quench.ShortSteps;

/// <summary>A step that converged.</summary>
/// <param name="Past">The past at its end.</param>
/// <param name="Curves">The readings during it.</param>
/// <param name="Passes">The passes of the iteration that it took.</param>
internal sealed record Step(Past Past, Piece Curves, int Passes);

/// <summary>
/// Takes one step by Gauss collocation. The unknowns are C and G at the step's 8 times t, against every node t′. They
/// are put into the right side of the equations, and that is integrated over t, until they no longer change.
/// </summary>
internal sealed class Stepper(QuenchEquations equations, double waitingTime)
{
    /// <summary>A step that needs more passes is too long, and a shorter one is cheaper.</summary>
    private const int MostPasses = 60;

    /// <summary>With coupling, μ and q are only guessed for so many passes, until the rows are near enough for Newton's method.</summary>
    private const int RoughPasses = 4;

    private readonly int _copies = equations.Copies;
    private readonly MemoryIntegrals _memory = new(equations);
    private readonly Constraints _constraints = new();
    private readonly Tile _next = new(equations.Copies);
    private readonly List<Patch> _trial = [];

    /// <summary>The maps from X to ∫ A X dt and to −∫ A μ X dt, both from the step's start to each of its nodes.</summary>
    private readonly Tile _drive = new(equations.Copies);
    private readonly Tile _damping = new(equations.Copies);

    /// <summary>Where the columns of the step's own square would be at its start.</summary>
    private readonly Patch _ownStart = Patch.Zero(equations.Copies);

    /// <summary>The map from the change of X at the nodes to its change at the end: ℓⱼ(1)/xⱼ.</summary>
    private readonly Tile _toEnd =
        Tile.Of(equations.Copies, (_, j) => Gauss.Rule.Basis(j, 1) / Gauss.Node(j) * Matrix2.Identity);

    public long Products => _memory.Products;

    /// <summary>The step from the past's time to the given end, or null if the iteration does not converge.</summary>
    /// <param name="past">Everything before the step.</param>
    /// <param name="end">No corner of the protocol may come before it.</param>
    /// <param name="settled">The change of C in a pass at which the iteration stops.</param>
    /// <param name="pulse">Called before each pass.</param>
    public Step? Take(Past past, double end, double settled, Action? pulse)
    {
        var cell = new Cell(past.Time, end);
        Patch[] rows = [.. past.Edge.Select(Copy), past.EqualTimes(equations)];
        Patch folded = Patch.Zero(_copies);
        Prepare(past, cell);
        for (int pass = 1; pass <= MostPasses; pass++)
        {
            pulse?.Invoke();
            _memory.Fold(rows[^1], folded);
            _memory.Compute(past, cell, rows, folded);
            bool isConstrained = Constrain(past, cell, rows, pass);
            double change = Integrate(past, cell, rows, result: rows);
            if (isConstrained && change <= settled)
            {
                _memory.Fold(rows[^1], folded);
                return new Step(Extend(past, cell, rows, folded), Read(past, cell, rows), pass);
            }

            if (!double.IsFinite(change))
            {
                break;
            }
        }

        return null;
    }

    private static void FillColumn(Tile tile, int j, Matrix2 value)
    {
        for (int i = 0; i < Gauss.Count; i++)
        {
            tile[i, j] = value;
        }
    }

    private Patch Copy(Patch patch)
    {
        Patch copy = Patch.Zero(_copies);
        copy.C.CopyFrom(patch.C);
        copy.G.CopyFrom(patch.G);
        return copy;
    }

    private void Prepare(Past past, Cell cell)
    {
        _memory.Reserve(past.Cells.Length + 1);
        _constraints.Begin(equations.Protocol, cell, past.Overlap);
        for (int j = 0; j < Gauss.Count; j++)
        {
            for (int i = 0; i < Gauss.Count; i++)
            {
                _drive[i, j] = cell.Length * Gauss.WeightUpTo(i, j) * Matrix2.Mobility(_constraints.Bath(j).Gamma);
            }
        }
    }

    /// <summary>Brings μ and q up to date with H(t,t), or returns false if it is too early for that.</summary>
    private bool Constrain(Past past, Cell cell, Patch[] rows, int pass)
    {
        Tile h = _memory.H(past.Cells.Length);
        if (_copies == 1 || pass <= RoughPasses)
        {
            _constraints.Guess(h, past.MuShift);
            return _copies == 1;
        }

        if (pass == RoughPasses + 1)
        {
            Linearise(past, cell, rows);
        }

        _constraints.Improve(h);
        return true;
    }

    private void Linearise(Past past, Cell cell, Patch[] rows)
    {
        while (_trial.Count < rows.Length)
        {
            _trial.Add(Patch.Zero(_copies));
        }

        Patch[] trial = [.. _trial.Take(rows.Length)];
        _constraints.Linearise(NextH, equations.Rate);

        Tile NextH()
        {
            Integrate(past, cell, rows, result: trial);
            return _memory.AtEqualTimes(past, cell, trial);
        }
    }

    /// <summary>Integrates ∂C/∂t and ∂G/∂t of the rows over the step. Returns how far the result is from the rows.</summary>
    private double Integrate(Past past, Cell step, Patch[] rows, Patch[] result)
    {
        for (int j = 0; j < Gauss.Count; j++)
        {
            Matrix2 damping = -step.Length * _constraints.Damping(j);
            for (int i = 0; i < Gauss.Count; i++)
            {
                _damping[i, j] = Gauss.WeightUpTo(i, j) * damping;
            }
        }

        int own = past.Cells.Length;
        double changeOfC = 0;
        double changeOfG = 0;
        for (int cell = 0; cell < own; cell++)
        {
            Gain(_memory.H(cell), rows[cell].C);
            changeOfC = Math.Max(changeOfC, Finish(past.Edge[cell].C, rows[cell].C, result[cell].C));
            Gain(_memory.J(cell), rows[cell].G);
            changeOfG = Math.Max(changeOfG, Finish(past.Edge[cell].G, rows[cell].G, result[cell].G));
        }

        // A column t′ of the step's own square starts at t = t′, from C(t′,t′) and G(t′,t′).
        Gain(_memory.H(own), rows[own].C);
        for (int j = 0; j < Gauss.Count; j++)
        {
            FillColumn(_ownStart.C, j, QuenchEquations.EqualTimes(_constraints.Overlap(j)) - _next[j, j]);
        }

        changeOfC = Math.Max(changeOfC, Finish(_ownStart.C, rows[own].C, result[own].C));
        Gain(_memory.J(own), rows[own].G);
        for (int j = 0; j < Gauss.Count; j++)
        {
            FillColumn(_ownStart.G, j, Matrix2.Mobility(_constraints.Bath(j).Gamma) - _next[j, j]);
        }

        changeOfG = Math.Max(changeOfG, Finish(_ownStart.G, rows[own].G, result[own].G));
        double sizeOfG = 1 + Math.Abs(_constraints.Bath(Gauss.Count / 2).Gamma);
        return Math.Max(changeOfC, changeOfG / sizeOfG);
    }

    /// <summary>next = ∫ A (memory − μ values) dt, from the step's start to each node.</summary>
    private void Gain(Tile memory, Tile values)
    {
        _next.Clear();
        _next.AddProduct(_drive, memory);
        _next.AddProduct(_damping, values);
    }

    /// <summary>result = start + next. Returns how far that is from the old values.</summary>
    private double Finish(Tile start, Tile old, Tile result)
    {
        _next.Add(1, start);
        double change = _next.DistanceTo(old);
        result.CopyFrom(_next);
        return change;
    }

    private Past Extend(Past past, Cell cell, Patch[] rows, Patch folded)
    {
        var edge = new Patch[rows.Length];
        for (int index = 0; index < rows.Length; index++)
        {
            Patch start = index < past.Edge.Length ? past.Edge[index] : _ownStart;
            edge[index] = new Patch(AtEnd(start.C, rows[index].C), AtEnd(start.G, rows[index].G));
        }

        double overlap = past.Overlap;
        for (int j = 0; j < Gauss.Count; j++)
        {
            overlap += _toEnd[0, 0, 0, j] * (_constraints.Overlap(j) - past.Overlap);
        }

        Matrix2 shift = _constraints.MeanShift(_memory.H(past.Cells.Length));
        return new Past([.. past.Cells, cell], [.. past.Strips, [.. rows[..^1], folded]], edge, overlap, shift);
    }

    private Tile AtEnd(Tile start, Tile values)
    {
        _next.CopyFrom(values);
        _next.Add(-1, start);
        var end = new Tile(_copies);
        end.AddProduct(_toEnd, _next);
        end.Add(1, start);
        end.Flush();
        return end;
    }

    private Piece Read(Past past, Cell step, Patch[] rows)
    {
        int own = past.Cells.Length;
        int waiting = Array.IndexOf(past.Cells, new Cell(waitingTime, waitingTime));

        // The cells of the past are summed node by node first, and the step's own cell counts only up to t.
        var work = new Tile(_copies);
        var response = new Tile(_copies);
        for (int cell = 1; cell < own; cell++)
        {
            _next.SetEntrywise(_memory.WeightedK(cell), rows[cell].G);
            work.Add(1, _next);
            response.Add(cell > waiting ? past.Cells[cell].Length : 0, rows[cell].G);
        }

        _next.SetEntrywise(_memory.WeightedK(own), rows[own].G);
        var readings = new QuenchReading[Gauss.Count];
        for (int i = 0; i < Gauss.Count; i++)
        {
            Matrix2 integral = default;
            double chi = 0;
            for (int j = 0; j < Gauss.Count; j++)
            {
                double upToNow = Gauss.WeightUpTo(i, j);
                integral += work[i, j] + (upToNow / Gauss.Weight(j) * _next[i, j]);
                chi += (Gauss.Weight(j) * response[0, i, 0, j]) + (step.Length * upToNow * rows[own].G[0, i, 0, j]);
            }

            (double First, double Second) energies = equations.Energies(integral, rows[0].C[i, 0]);
            Matrix2 correlation = waiting < 0 ? default : rows[waiting].C[i, 0];
            readings[i] = QuenchReading.Of(
                step.Node(i), energies, _constraints.Mu(i), _constraints.Overlap(i), correlation, waiting < 0 ? 0 : chi);
        }

        return Piece.Of(step.Start, step.End, readings);
    }
}
