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
internal sealed class GaussCollocation
{
    /// <summary>A step that needs more passes is too long, and a shorter one is cheaper.</summary>
    private const int MostPasses = 60;

    /// <summary>
    /// With coupling, μ and q are only guessed for so many passes, until the rows are near enough for Newton's method.
    /// </summary>
    private const int RoughPasses = 2;

    private readonly QuenchEquations _equations;
    private readonly double _waitingTime;
    private readonly int _copies;
    private readonly MemoryIntegrals _memory;
    private readonly Constraints _constraints;
    private readonly TimeIntegrator _integrator;
    private readonly List<Patch> _trial = [];

    public GaussCollocation(QuenchEquations equations, double waitingTime)
    {
        _equations = equations;
        _waitingTime = waitingTime;
        _copies = equations.Copies;
        _memory = new MemoryIntegrals(equations);
        _constraints = new Constraints(equations.IsSymmetric);
        _integrator = new TimeIntegrator(_copies, _constraints, _memory);
    }

    /// <summary>The products of tiles so far, for the benchmark.</summary>
    public long Products => _memory.Products + _integrator.Products;

    /// <summary>The step from the past's time to the given end, or null if the iteration does not converge.</summary>
    /// <param name="past">Everything before the step.</param>
    /// <param name="end">No corner of the protocol may come before it.</param>
    /// <param name="settled">The change of C in a pass at which the iteration stops.</param>
    /// <param name="pulse">Called before each pass.</param>
    public Step? Take(Past past, double end, double settled, Action? pulse)
    {
        var cell = new Cell(past.Time, end);

        // The first guess is that C and G stay as they are at the step's start.
        Patch[] rows = [.. past.Edge.Select(Copy), past.EqualTimes(_equations)];
        Patch folded = Patch.Zero(_copies);
        _memory.Reserve(rows.Length);
        _constraints.Begin(_equations.Protocol, cell, past.Overlap);
        for (int pass = 1; pass <= MostPasses; pass++)
        {
            pulse?.Invoke();
            _memory.Fold(rows[^1], folded);
            _memory.Compute(past, cell, rows, folded);
            bool isConstrained = Constrain(past, cell, rows, pass);
            if (pass == 1)
            {
                _integrator.Begin(cell.Length);
            }

            double change = _integrator.Integrate(past, rows, next: rows);
            if (isConstrained && change <= settled)
            {
                KeepSymmetry(rows);
                _memory.Fold(rows[^1], folded);
                Past extended = Extend(past, cell, rows, folded);
                return new Step(extended, Curves(past, cell, rows), pass);
            }

            if (!double.IsFinite(change))
            {
                break;
            }
        }

        return null;
    }

    private void KeepSymmetry(Patch[] rows)
    {
        if (!_equations.IsSymmetric)
        {
            return;
        }

        foreach (Patch row in rows)
        {
            for (int i = 0; i < Gauss.Count; i++)
            {
                for (int j = 0; j < Gauss.Count; j++)
                {
                    row.C[i, j] = QuenchEquations.Symmetrised(row.C[i, j]);
                    row.G[i, j] = QuenchEquations.Symmetrised(row.G[i, j]);
                }
            }
        }
    }

    private Patch Copy(Patch patch)
    {
        Patch copy = Patch.Zero(_copies);
        copy.C.CopyFrom(patch.C);
        copy.G.CopyFrom(patch.G);
        return copy;
    }

    /// <summary>Brings μ and q up to date with H(t,t). Returns false while they are only guessed.</summary>
    private bool Constrain(Past past, Cell cell, Patch[] rows, int pass)
    {
        Tile h = _memory.H(past.Cells.Length);
        bool isGuessExact = _copies == 1;
        if (isGuessExact || pass <= RoughPasses)
        {
            _constraints.Guess(h, past.MuShift);
            return isGuessExact;
        }

        if (pass == RoughPasses + 1)
        {
            Linearise(past, cell, rows);
        }

        _constraints.Improve(h);
        return true;
    }

    /// <summary>Prepares Newton's method for μ and q. Its trial passes leave the rows as they are.</summary>
    private void Linearise(Past past, Cell cell, Patch[] rows)
    {
        while (_trial.Count < rows.Length)
        {
            _trial.Add(Patch.Zero(_copies));
        }

        Patch[] trial = [.. _trial.Take(rows.Length)];
        _constraints.Linearise(NextH, _equations.Rate);

        Tile NextH()
        {
            _integrator.Integrate(past, rows, next: trial);
            return _memory.AtEqualTimes(past, cell, trial);
        }
    }

    /// <summary>The past at the step's end.</summary>
    private Past Extend(Past past, Cell cell, Patch[] rows, Patch folded)
    {
        Patch[] strip = [.. rows[..^1], folded];
        Patch[] edge = _integrator.Edge(past, rows);
        double overlap = _integrator.Overlap(past.Overlap);
        Matrix2 muShift = _constraints.MeanShift(_memory.H(past.Cells.Length));
        return new Past([.. past.Cells, cell], [.. past.Strips, strip], edge, overlap, muShift);
    }

    /// <summary>The readings at the step's nodes. They need ∫₀ᵗ K ∘ G ds for E, and χ₁₁ = ∫_t′^t G₁₁ ds.</summary>
    private Piece Curves(Past past, Cell step, Patch[] rows)
    {
        int own = past.Cells.Length;
        int waitingCell = Array.IndexOf(past.Cells, new Cell(_waitingTime, _waitingTime));
        bool hasWaited = waitingCell >= 0;

        // The cells of the past are summed first, node by node. The instant t = 0 has no weight.
        var product = new Tile(_copies);
        var pastProducts = new Tile(_copies);
        var pastResponse = new Tile(_copies);
        for (int cell = 1; cell < own; cell++)
        {
            product.SetEntrywise(_memory.WeightedK(cell), rows[cell].G);
            pastProducts.Add(1, product);
            double lengthAfterWaiting = cell > waitingCell ? past.Cells[cell].Length : 0;
            pastResponse.Add(lengthAfterWaiting, rows[cell].G);
        }

        // The step's own cell counts only up to t, which is its node i.
        product.SetEntrywise(_memory.WeightedK(own), rows[own].G);
        var readings = new QuenchReading[Gauss.Count];
        for (int i = 0; i < Gauss.Count; i++)
        {
            Matrix2 integral = default;
            double chi = 0;
            for (int j = 0; j < Gauss.Count; j++)
            {
                double upToNow = Gauss.WeightUpTo(i, j);
                integral += pastProducts[i, j] + (upToNow / Gauss.Weight(j) * product[i, j]);
                double pastChi = Gauss.Weight(j) * pastResponse[0, i, 0, j];
                double ownChi = step.Length * upToNow * rows[own].G[0, i, 0, j];
                chi += pastChi + ownChi;
            }

            readings[i] = QuenchReading.Of(
                step.Node(i),
                _equations.Energies(integral, fromStart: rows[0].C[i, 0]),
                _constraints.Mu(i),
                _constraints.Overlap(i),
                c: hasWaited ? rows[waitingCell].C[i, 0] : default,
                chi: hasWaited ? chi : 0);
        }

        return Piece.Of(step.Start, step.End, readings);
    }
}
