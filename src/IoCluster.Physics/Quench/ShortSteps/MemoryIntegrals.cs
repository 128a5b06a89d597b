namespace IoCluster.Physics.Quench.ShortSteps;

/// <summary>
/// H and J of <see cref="QuenchEquations"/> for the 8 times t of a step, against every node t′. On the step's own cell,
/// C and G are continued smoothly from t ≥ t′ to the whole square, with integrals that run backwards where they must.
/// </summary>
internal sealed class MemoryIntegrals(QuenchEquations equations)
{
    private readonly int _copies = equations.Copies;

    /// <summary>
    /// Sᵢⱼ/wⱼ and its transpose. A factor Sᵢⱼ/wⱼ turns the weight wⱼ of an integral over the whole cell into that of
    /// one over s ≤ t. The transpose does so for s ≥ t.
    /// </summary>
    private readonly Tile _lowerShare = Uniform(equations.Copies, (i, j) => Gauss.WeightUpTo(i, j) / Gauss.Weight(j));
    private readonly Tile _upperShare = Uniform(equations.Copies, (i, j) => Gauss.WeightUpTo(j, i) / Gauss.Weight(i));

    private readonly Tile _weights = Uniform(equations.Copies, (_, j) => Gauss.Weight(j));
    private readonly Tile _identity = Tile.Identity(equations.Copies);

    // These are scratch space.
    private readonly Tile _k = Tile.Aligned(equations.Copies);
    private readonly Tile _m = Tile.Aligned(equations.Copies);
    private readonly Tile _equalTimes = Tile.Aligned(equations.Copies);
    private readonly Tile _upToNow = Tile.Aligned(equations.Copies);
    private readonly Tile _overshoot = Tile.Aligned(equations.Copies);

    // For each cell: K(t,s) ds and M(t,s) ds with s in it, and H(t,t′) and J(t,t′) with t′ in it.
    private readonly List<Tile> _weightedK = [];
    private readonly List<Tile> _weightedM = [];
    private readonly List<Tile> _h = [];
    private readonly List<Tile> _j = [];

    /// <summary>The products of tiles so far, for the benchmark.</summary>
    public long Products { get; private set; }

    public Tile H(int cell) => _h[cell];

    public Tile J(int cell) => _j[cell];

    /// <summary>K(t,s) ds on a cell of s after the first.</summary>
    public Tile WeightedK(int cell) => _weightedK[cell];

    /// <summary>Makes room for a step, so that <see cref="Compute"/> allocates nothing.</summary>
    public void Reserve(int cells)
    {
        while (_h.Count < cells)
        {
            _weightedK.Add(Tile.Aligned(_copies));
            _weightedM.Add(Tile.Aligned(_copies));
            _h.Add(Tile.Aligned(_copies));
            _j.Add(Tile.Aligned(_copies));
        }
    }

    /// <summary>The true C and G on a cell of the diagonal, from their smooth continuations.</summary>
    public void Fold(Patch continued, Patch folded)
    {
        // Above the diagonal G is 0, and C(t,s) = C(s,t)ᵀ.
        Tile mirrored = _k;
        mirrored.Clear();
        mirrored.AddProductTransposed(_identity, continued.C);
        mirrored.SetEntrywise(mirrored, _upperShare);
        folded.C.SetEntrywise(continued.C, _lowerShare);
        folded.C.Add(1, mirrored);
        folded.G.SetEntrywise(continued.G, _lowerShare);
    }

    /// <summary>Finds H and J on every cell of t′, from the present guess of the step's rows.</summary>
    /// <param name="past">Everything before the step.</param>
    /// <param name="step">The step's cell.</param>
    /// <param name="rows">
    /// C and G for t in the step: a patch for each cell of the past, and then its own square.
    /// </param>
    /// <param name="folded">The <see cref="Fold"/> of its own square.</param>
    public void Compute(Past past, Cell step, Patch[] rows, Patch folded)
    {
        int own = past.Cells.Length;
        for (int cell = 0; cell <= own; cell++)
        {
            Weigh(cell, cell == own ? step : past.Cells[cell], rows[cell], _weightedK[cell], _weightedM[cell]);
            _h[cell].Clear();
            _j[cell].Clear();
        }

        for (int later = 0; later < own; later++)
        {
            for (int earlier = 0; earlier < later; earlier++)
            {
                AddPair(later, earlier, _weightedM[later], past.Strips[later][earlier]);
            }

            AddDiagonal(later, past.Strips[later][later]);
        }

        // On the step's own cell, the integrals over s end at t.
        _upToNow.SetEntrywise(_weightedM[own], _lowerShare);
        for (int earlier = 0; earlier < own; earlier++)
        {
            AddPair(own, earlier, _upToNow, rows[earlier]);
        }

        // If t′ is in that cell too, integrate over all of it, and take back the part from t to its end.
        AddDiagonal(own, folded);
        _overshoot.CopyFrom(_upToNow);
        _overshoot.Add(-1, _weightedM[own]);
        _h[own].AddProduct(_overshoot, rows[own].C);
        _j[own].AddProduct(_overshoot, rows[own].G);

        // A pair of cells took four products, a cell of the diagonal three, and the overshoot two.
        int pairs = own * (own + 1) / 2;
        Products += (4 * pairs) + (3 * (own + 1)) + 2;
    }

    /// <summary>A tile that holds H(t,t) of these rows on its diagonal. It costs far less than all of H.</summary>
    public Tile AtEqualTimes(Past past, Cell step, Patch[] rows)
    {
        // H(t,t) = ∫₀ᵗ [ M(t,s) C(t,s)ᵀ + K(t,s) G(t,s)ᵀ ] ds + K(t,0) C(t,0)ᵀ/T₀
        int own = past.Cells.Length;
        Products += 2 * (own + 1);
        _equalTimes.Clear();
        for (int cell = 0; cell <= own; cell++)
        {
            Weigh(cell, cell == own ? step : past.Cells[cell], rows[cell], _k, _m);
            if (cell == own)
            {
                _k.SetEntrywise(_k, _lowerShare);
                _m.SetEntrywise(_m, _lowerShare);
            }

            _equalTimes.AddProductTransposed(_m, rows[cell].C);
            _equalTimes.AddProductTransposed(_k, rows[cell].G);
        }

        return _equalTimes;
    }

    /// <summary>The tile whose entry depends on the two nodes, and not on the copies.</summary>
    private static Tile Uniform(int copies, Func<int, int, double> entry) =>
        Tile.Of(copies, (i, j) => entry(i, j) * new Matrix2(1, 1, 1, 1));

    /// <summary>K(t,s) ds and M(t,s) ds on a cell of s.</summary>
    private void Weigh(int index, Cell cell, Patch row, Tile k, Tile m)
    {
        equations.Kernels(row.C.Values, row.G.Values, k.Values, m.Values);
        if (index == 0)
        {
            // The term K(t,0) C(t′,0)ᵀ/T₀ has the form of M(t,s) C(t′,s)ᵀ ds at the instant s = 0.
            m.SetEntrywise(k, _weights, equations.InitialBeta);
            k.Clear();
            return;
        }

        k.SetEntrywise(k, _weights, cell.Length);
        m.SetEntrywise(m, _weights, cell.Length);
    }

    /// <summary>The terms in which s and t′ lie in two different cells.</summary>
    private void AddPair(int later, int earlier, Tile weightedM, Patch patch)
    {
        // s is the later time: H += M(t,s) C(s,t′) ds and J += M(t,s) G(s,t′) ds.
        _h[earlier].AddProduct(weightedM, patch.C);
        _j[earlier].AddProduct(weightedM, patch.G);

        // t′ is the later time: H += M(t,s) C(t′,s)ᵀ ds + K(t,s) G(t′,s)ᵀ ds.
        _h[later].AddProductTransposed(_weightedM[earlier], patch.C);
        _h[later].AddProductTransposed(_weightedK[earlier], patch.G);
    }

    /// <summary>The terms in which s and t′ lie in the same cell.</summary>
    private void AddDiagonal(int cell, Patch patch)
    {
        _h[cell].AddProduct(_weightedM[cell], patch.C);
        _h[cell].AddProductTransposed(_weightedK[cell], patch.G);

        // At the instant s = 0, M stands for the term in 1/T₀, which J does not have.
        if (cell > 0)
        {
            _j[cell].AddProduct(_weightedM[cell], patch.G);
        }
    }
}
