using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>Any number of copies. What is read off a panel as C₁₁ is the mean of the diagonal.</summary>
internal readonly unsafe struct Group<T> : ICopies
    where T : unmanaged, IRegister<T>
{
    private readonly GroupLayout _layout;
    private readonly GroupNewton<T> _newton;
    private readonly Entries<Expansion>* _kernelExpansions;

    public Group(int copies, Arena scratch)
    {
        _layout = new GroupLayout(copies);
        _newton = new GroupNewton<T>(_layout, scratch);
        _kernelExpansions = scratch.Take<Entries<Expansion>>(Triples);
        Known = scratch.Take<Entries<Lanes>>(Triples);
        Derivative = scratch.Take<Entries<Lanes>>(Triples);
        Residual = scratch.Take<Entries<Lanes>>(Triples);
    }

    public int Triples => _layout.Triples;

    public int Diagonals => _layout.Diagonals;

    public Entries<Lanes>* Known { get; }

    public Entries<Lanes>* Derivative { get; }

    private Entries<Lanes>* Residual { get; }

    public void AddKernelTimes(Entries<Block>* kernel, Entries<Samples>* g, Entries<Lanes>* sum) =>
        AddProduct((Block*)kernel, (Samples*)g, mapsAreLeft: true, (Lanes*)sum);

    public void AddTimesSlope(Entries<Samples>* k, Entries<Block>* slope, Entries<Lanes>* sum) =>
        AddProduct((Block*)slope, (Samples*)k, mapsAreLeft: false, (Lanes*)sum);

    /// <summary>
    /// The first column of exp(−μ A t) − 1 is summed as a series, by Horner's rule. The others are shifts of it, as
    /// <see cref="Coupling"/> explains.
    /// </summary>
    public void GuessFirst(in ReducedEquation equation, double width, Entries<Samples>* g)
    {
        int copies = _layout.Copies;
        var entries = (Samples*)g;
        Span<double> sum = stackalloc double[copies];
        Span<double> before = stackalloc double[copies];
        for (int node = 0; node < Lanes.Count; node++)
        {
            double exponent = -equation.Mu * width * (*Tables.Instance.Nodes)[node];
            sum.Clear();
            for (int n = PanelSolver.GuessOrder; n > 0; n--)
            {
                sum.CopyTo(before);
                before[0] += 1;
                for (int row = 0; row < copies; row++)
                {
                    sum[row] = exponent / n * RowTimes(equation.Coupling, row, before);
                }
            }

            for (int slot = 0; slot < 3 * Triples; slot++)
            {
                entries[slot].Nodes[node] = entries[slot].Start;
            }

            foreach ((int row, int column, int slot) in _layout.Unknowns)
            {
                double change = row >= column ? sum[row - column] : -sum[copies + row - column];
                entries[slot].Nodes[node] += equation.Temperature / equation.Mu * change;
            }
        }
    }

    public void SetUp(in ReducedEquation equation, double width, Entries<Block>* kernel, Entries<Block>* slope) =>
        _newton.SetUp(equation, width, (Block*)kernel, (Block*)slope);

    public void Factor(in ReducedEquation equation) => _newton.Factor((Lanes*)Derivative);

    [MethodImpl(AggressiveOptimization)]
    public double Correct(Cell* cell)
    {
        new Span<Entries<Lanes>>(Known, Triples).CopyTo(new Span<Entries<Lanes>>(Residual, Triples));
        AddKernelTimes((Entries<Block>*)_newton.Linear, cell->G, Residual);
        AddTimesSlope(cell->Kernel, (Entries<Block>*)_newton.Slope, Residual);
        return _newton.Correct((Lanes*)Residual, (Samples*)cell->G);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Expand(Panel* panel, Arena arena)
    {
        Entries<Expansion>* g = arena.Take<Entries<Expansion>>(Triples);
        Entries<Expansion>* k = _kernelExpansions;
        panel->Triples = g;
        panel->Extent = default;
        panel->KernelExtent = default;
        for (int triple = 0; triple < Triples; triple++)
        {
            Loops<T>.Map(Tables.Instance.Expansions, panel->Cell->G + triple, g + triple);
            Loops<T>.Map(Tables.Instance.Expansions, panel->Cell->Kernel + triple, k + triple);
            panel->Extent = panel->Extent.With(new Extent(g + triple));
            panel->KernelExtent = panel->KernelExtent.With(new Extent(k + triple));
        }

        panel->G = *g;
        panel->G.E11 = MeanOfDiagonal((Expansion*)g);
        panel->Kernel = *k;
        panel->Kernel.E11 = MeanOfDiagonal((Expansion*)k);
        panel->Aside = Aside((Expansion*)g, panel->G.E11.AtEnd);
    }

    private static double RowTimes(Coupling coupling, int row, ReadOnlySpan<double> vector)
    {
        double sum = 0;
        for (int column = 0; column < vector.Length; column++)
        {
            sum += coupling.At(row, column) * vector[column];
        }

        return sum;
    }

    /// <summary>
    /// sum_ab += Σ_c left_ac · right_cb. One factor is given by its maps, and the other by its samples.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private void AddProduct(Block* maps, Samples* samples, bool mapsAreLeft, Lanes* sum)
    {
        ReadOnlySpan<GroupLayout.Product> products = _layout.Products;
        for (int first = 0; first < products.Length; first += _layout.Copies)
        {
            var target = (T*)(sum + products[first].Target);
            for (nint slice = 0; slice < Loops<T>.Slices; slice++)
            {
                T entry = 0;
                foreach ((_, int left, int right, _) in products.Slice(first, _layout.Copies))
                {
                    Block* map = maps + (mapsAreLeft ? left : right);
                    entry += Loops<T>.TimesSamples(map, samples + (mapsAreLeft ? right : left), slice);
                }

                target[slice] = T.MultiplyAdd(entry, products[first].Share, target[slice]);
            }
        }
    }

    private Expansion MeanOfDiagonal(Expansion* entries)
    {
        Expansion mean = default;
        for (int copy = 0; copy < _layout.Copies; copy++)
        {
            var entry = (T*)(entries + _layout.Slot(copy, copy));
            for (nint slice = 0; slice < 2 * Loops<T>.Slices; slice++)
            {
                ((T*)&mean)[slice] += entry[slice] / (double)_layout.Copies;
            }
        }

        return mean;
    }

    /// <summary>The root mean square, over the columns, of what G has beside its mean diagonal.</summary>
    private double Aside(Expansion* entries, double meanDiagonal)
    {
        double squares = 0;
        for (int row = 0; row < _layout.Copies; row++)
        {
            for (int column = 0; column < _layout.Copies; column++)
            {
                double rest = entries[_layout.Slot(row, column)].AtEnd - (row == column ? meanDiagonal : 0);
                squares += rest * rest;
            }
        }

        return Math.Sqrt(squares / _layout.Copies);
    }
}
