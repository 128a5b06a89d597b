namespace IoCluster.Physics.Quench.ShortSteps;

/// <summary>
/// Integrates ∂X/∂t = A (memory − μX) over a step, for X = C and X = G, with the memory of the last pass. The term in μ
/// is solved for and not iterated, which saves about a quarter of the passes.
/// </summary>
/// <remarks>
/// At the nodes that reads X = start + drive·memory + damping·X. A pass finds by how much the present X misses this,
/// and adds the change (1 − damping)⁻¹·miss to it.
/// </remarks>
internal sealed class TimeIntegrator(int copies, Constraints constraints, MemoryIntegrals memory)
{
    /// <summary>
    /// The maps from X to ∫ A X dt and to −∫ A μ X dt, both from the step's start to each of its nodes.
    /// </summary>
    private readonly Tile _drive = Tile.Aligned(copies);
    private readonly Tile _damping = Tile.Aligned(copies);

    /// <summary>
    /// (1 − damping)⁻¹, with the first pass's μ. It turns what X misses into the change that mends it.
    /// </summary>
    private readonly Tile _resolvent = Tile.Aligned(copies);

    /// <summary>
    /// For each node, the inverse of the matrix that carries X from the step's start to it without memory.
    /// </summary>
    private readonly Matrix2[] _backToStart = new Matrix2[Gauss.Count];

    /// <summary>Where the columns of the step's own square would be at its start.</summary>
    private readonly Patch _ownStart = Patch.Zero(copies);

    /// <summary>The map from the change of X at the nodes to its change at the end: ℓⱼ(1)/xⱼ.</summary>
    private readonly Tile _toEnd = Tile.Of(copies, (_, j) => Gauss.Rule.Basis(j, 1) / Gauss.Node(j) * Matrix2.Identity);

    private readonly Tile _miss = Tile.Aligned(copies);
    private readonly Tile _change = Tile.Aligned(copies);
    private readonly Tile _shift = Tile.Aligned(copies);
    private readonly LinearSystem _system = new(copies * Gauss.Count);
    private double _length;

    /// <summary>The products of tiles so far, for the benchmark.</summary>
    public long Products { get; private set; }

    /// <summary>Begins a step of this length, once there is a first guess of μ.</summary>
    public void Begin(double length)
    {
        _length = length;
        for (int j = 0; j < Gauss.Count; j++)
        {
            SetIntegral(_drive, j, Matrix2.Mobility(constraints.Bath(j).Gamma));
        }

        SetDamping();
        SetResolvent();

        // Without memory X = resolvent·start, and the start is the same at every node j.
        for (int i = 0; i < Gauss.Count; i++)
        {
            Matrix2 carried = default;
            for (int j = 0; j < Gauss.Count; j++)
            {
                carried += _resolvent[i, j];
            }

            _backToStart[i] = carried.Inverse;
        }
    }

    /// <summary>
    /// Takes one pass. The next rows may be written over the present ones. Returns the largest change, as a pure
    /// number.
    /// </summary>
    public double Integrate(Past past, Patch[] rows, Patch[] next)
    {
        SetDamping();
        int own = past.Cells.Length;
        double changeOfC = IntegrateOwn(isResponse: false, memory.H(own), rows[own].C, next[own].C);
        double changeOfG = IntegrateOwn(isResponse: true, memory.J(own), rows[own].G, next[own].G);
        for (int cell = 0; cell < own; cell++)
        {
            Patch start = past.Edge[cell];
            changeOfC = Math.Max(changeOfC, IntegrateFrom(start.C, memory.H(cell), rows[cell].C, next[cell].C));
            changeOfG = Math.Max(changeOfG, IntegrateFrom(start.G, memory.J(cell), rows[cell].G, next[cell].G));
        }

        // C and G each took three products on a cell of the past, and four on the step's own.
        Products += 2 * ((3 * own) + 4);

        // G starts from A, so it is larger than C by about this factor.
        double sizeOfG = 1 + Math.Abs(constraints.Bath(Gauss.Count / 2).Gamma);
        return Math.Max(changeOfC, changeOfG / sizeOfG);
    }

    /// <summary>The rows at the step's end, from those at its nodes.</summary>
    public Patch[] Edge(Past past, Patch[] rows)
    {
        Patch[] starts = [.. past.Edge, _ownStart];
        var edge = new Patch[rows.Length];
        for (int cell = 0; cell < rows.Length; cell++)
        {
            edge[cell] = new Patch(AtEnd(starts[cell].C, rows[cell].C), AtEnd(starts[cell].G, rows[cell].G));
        }

        return edge;
    }

    /// <summary>q at the step's end.</summary>
    public double Overlap(double start)
    {
        double change = 0;
        for (int j = 0; j < Gauss.Count; j++)
        {
            change += _toEnd[0, 0, 0, j] * (constraints.Overlap(j) - start);
        }

        return start + change;
    }

    private static void FillColumn(Tile tile, int j, Matrix2 value)
    {
        for (int i = 0; i < Gauss.Count; i++)
        {
            tile[i, j] = value;
        }
    }

    /// <summary>
    /// Sets what node j adds to the integral up to each node, if the integrand has this factor there.
    /// </summary>
    private void SetIntegral(Tile map, int j, Matrix2 factor)
    {
        for (int i = 0; i < Gauss.Count; i++)
        {
            map[i, j] = _length * Gauss.WeightUpTo(i, j) * factor;
        }
    }

    private void SetDamping()
    {
        for (int j = 0; j < Gauss.Count; j++)
        {
            SetIntegral(_damping, j, -1 * constraints.Damping(j));
        }
    }

    private void SetResolvent()
    {
        int size = _damping.Size;
        _system.Reset(size);
        for (int column = 0; column < size; column++)
        {
            for (int row = 0; row < size; row++)
            {
                double identity = row == column ? 1 : 0;
                _system[row, column] = identity - _damping.Values[(column * size) + row];
            }
        }

        _system.Factor();
        _resolvent.Clear();
        for (int column = 0; column < size; column++)
        {
            Span<double> entries = _resolvent.Values.Slice(column * size, size);
            entries[column] = 1;
            _system.Solve(entries);
        }
    }

    /// <summary>
    /// One pass for the step's own square, whose column t′ begins at t = t′, from C(t′,t′) or G(t′,t′). Returns the
    /// largest change.
    /// </summary>
    private double IntegrateOwn(bool isResponse, Tile source, Tile values, Tile next)
    {
        Tile start = isResponse ? _ownStart.G : _ownStart.C;
        Gain(source, values);
        for (int j = 0; j < Gauss.Count; j++)
        {
            Matrix2 onDiagonal = isResponse
                ? Matrix2.Mobility(constraints.Bath(j).Gamma)
                : QuenchEquations.EqualTimes(constraints.Overlap(j));
            FillColumn(start, j, onDiagonal - _miss[j, j]);
        }

        // This change keeps X fixed at the step's start, but X is known on the diagonal. So the start is then shifted
        // by as much as brings the diagonal back to its value.
        FindChange(start, values);
        for (int j = 0; j < Gauss.Count; j++)
        {
            FillColumn(_shift, j, _backToStart[j] * (_miss[j, j] - _change[j, j]));
        }

        _change.AddProduct(_resolvent, _shift);
        start.Add(1, _shift);
        return next.SetSum(values, _change);
    }

    /// <summary>miss = ∫ A (source − μ values) dt, from the step's start to each node.</summary>
    private void Gain(Tile source, Tile values)
    {
        _miss.Clear();
        _miss.AddProduct(_drive, source);
        _miss.AddProduct(_damping, values);
    }

    /// <summary>One pass for the columns t′ of a cell of the past. Returns the largest change.</summary>
    private double IntegrateFrom(Tile start, Tile source, Tile values, Tile next)
    {
        Gain(source, values);
        FindChange(start, values);
        return next.SetSum(values, _change);
    }

    /// <summary>Turns the gain into what the values miss of start + gain, and finds the change that mends it.</summary>
    private void FindChange(Tile start, Tile values)
    {
        _miss.Add(1, start);
        _miss.Add(-1, values);
        _change.Clear();
        _change.AddProduct(_resolvent, _miss);
    }

    /// <summary>X at the step's end, from the polynomial through its start and its values at the nodes.</summary>
    private Tile AtEnd(Tile start, Tile values)
    {
        _change.CopyFrom(values);
        _change.Add(-1, start);
        var end = new Tile(copies);
        end.AddProduct(_toEnd, _change);
        end.Add(1, start);
        end.Flush();
        return end;
    }
}
