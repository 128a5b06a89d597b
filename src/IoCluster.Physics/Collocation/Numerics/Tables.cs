using MathNet.Numerics.Integration;
using MathNet.Numerics.RootFinding;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// The constant weights of the method, on a cell that is scaled to 0 ≤ x ≤ 1. Pⱼ are the Legendre polynomials on that
/// interval and ℓᵢ the Lagrange polynomials of the nodes. To <i>test</i> a function r is to form the 8 numbers that
/// Radau's method makes vanish: ∫ r Pₖ dx for k = 0 … 6, and r(1). Each table is a list of columns.
/// </summary>
internal sealed unsafe class Tables
{
    public const int Degree = 8;

    /// <summary>The lane that holds the right end, in samples and in a tested function.</summary>
    public const int End = Degree - 1;

    private readonly Arena _memory = new();
    private readonly double[] _nodes;

    /// <summary>16 Gauss points are exact up to degree 31, and no integrand here is above 30.</summary>
    private readonly GaussLegendreRule _gauss = new(0, 1, 16);

    private Tables()
    {
        _nodes = LobattoNodes();
        Nodes = Fill<Lanes>(1, (i, _) => _nodes[i]);
        Identity = Fill<Lanes>(Lanes.Count, (k, i) => k == i ? 1 : 0);

        // In these, k is the test and i the node or the test on a half.
        UpperSigns = Fill<Lanes>(1, (k, _) => k == End ? 0 : Sign(k));
        TestedOne = Fill<Lanes>(1, (k, _) => k is 0 or End ? 1 : 0);
        TestedValue = Fill<Lanes>(Samples.Count, (k, i) => Test(k, x => Lagrange(i, x)));
        TestedSlope = Fill<Lanes>(Samples.Count, (k, i) => Test(k, x => LagrangeSlope(i, x)));
        TestedFromLeft = Fill<Lanes>(Lanes.Count, TestFromLeft);
        TestedFromRight = Fill<Lanes>(Lanes.Count, TestFromRight);

        LeftHalf = Fill<Wide>(Samples.Count, (k, i) => k > Degree ? 0 : Lagrange(i, _nodes[k] / 2));
        RightHalf = Fill<Wide>(Samples.Count, (k, i) => k > Degree ? 0 : Lagrange(i, (1 + _nodes[k]) / 2));
        Expansions = Fill<Wide>(Samples.Count, Expand);

        ValueMoments = Fill<Wide>(Samples.Count, ValueMoment);
        SlopeMoments = Fill<Wide>(Samples.Count, SlopeMoment);
        MomentsFromLeft = Fill<Wide>(Wide.Count, (row, column) => HalfMoment(MomentAt(row), MomentAt(column)));
        OnValue = Triangle(Lagrange);
        OnSlope = Triangle(LagrangeSlope);
    }

    public static Tables Instance { get; } = new();

    /// <summary>The 8 nodes after the start.</summary>
    public Lanes* Nodes { get; }

    /// <summary>
    /// (−1)ᵏ, by which a mirror turns a lower triangle into an upper one. That has no share in the right end.
    /// </summary>
    public Lanes* UpperSigns { get; }

    public Lanes* Identity { get; }

    /// <summary>The constant 1, tested.</summary>
    public Lanes* TestedOne { get; }

    /// <summary>From samples of f to f, tested.</summary>
    public Lanes* TestedValue { get; }

    /// <summary>From samples of f to df/dx, tested.</summary>
    public Lanes* TestedSlope { get; }

    /// <summary>
    /// From a function tested on the left half of a cell to its share of the tests on the whole cell.
    /// </summary>
    public Lanes* TestedFromLeft { get; }

    public Lanes* TestedFromRight { get; }

    /// <summary>From samples on a cell to samples on its left half.</summary>
    public Wide* LeftHalf { get; }

    public Wide* RightHalf { get; }

    /// <summary>From samples to an <see cref="Expansion"/>.</summary>
    public Wide* Expansions { get; }

    /// <summary>From samples of f to the moments of f.</summary>
    public Wide* ValueMoments { get; }

    /// <summary>From samples of f to the moments of df/dx.</summary>
    public Wide* SlopeMoments { get; }

    /// <summary>From the moments of a measure on the left half of a cell to its moments on the whole cell.</summary>
    public Wide* MomentsFromLeft { get; }

    /// <summary>
    /// For each node i, from the moments of one factor to the tested lower triangle, if the other factor is ℓᵢ.
    /// </summary>
    public Lanes* OnValue { get; }

    /// <summary>The same if the other factor is dℓᵢ/dx.</summary>
    public Lanes* OnSlope { get; }

    /// <summary>The place in <see cref="Samples"/> of the node at 1 − xᵢ.</summary>
    public static int Mirror(int node) => node < End ? End - 1 - node : End + Degree - node;

    /// <summary>The degree of the moment at a place in <see cref="Moments"/>.</summary>
    private static int MomentAt(int place) => (2 * (place % Lanes.Count)) + (place / Lanes.Count);

    private static int Sign(int power) => power % 2 == 0 ? 1 : -1;

    /// <summary>The 9 nodes in the order of <see cref="Samples"/>: the 7 inner ones, the end, and the start.</summary>
    private static double[] LobattoNodes()
    {
        // The inner nodes are the roots of P₉ − P₇, one between each two Gauss points of order 8. The middle one is
        // 1/2, and those below it are mirror images of those above.
        double[] between = new GaussLegendreRule(0, 1, Degree).Abscissas;
        Array.Sort(between);
        double[] nodes = [0, 0, 0, 0.5, 0, 0, 0, 1, 0];
        for (int i = Degree / 2; i < End; i++)
        {
            nodes[i] = Brent.FindRoot(x => P(9, x) - P(7, x), between[i], between[i + 1], 1e-15);
            nodes[Mirror(i)] = 1 - nodes[i];
        }

        return nodes;
    }

    private static double P(int degree, double x)
    {
        double before = 0;
        double current = 1;
        for (int n = 0; n < degree; n++)
        {
            double next = ((((2 * n) + 1) * ((2 * x) - 1) * current) - (n * before)) / (n + 1);
            before = current;
            current = next;
        }

        return current;
    }

    private double Lagrange(int node, double x) => LagrangeWithout(node, node, x);

    private double LagrangeSlope(int node, double x)
    {
        double sum = 0;
        for (int other = 0; other <= Degree; other++)
        {
            sum += other == node ? 0 : LagrangeWithout(node, other, x) / (_nodes[node] - _nodes[other]);
        }

        return sum;
    }

    private double LagrangeWithout(int node, int skipped, double x)
    {
        double product = 1;
        for (int other = 0; other <= Degree; other++)
        {
            product *= other == node || other == skipped ? 1 : (x - _nodes[other]) / (_nodes[node] - _nodes[other]);
        }

        return product;
    }

    /// <summary>
    /// One number of the <see cref="Expansion"/> of ℓᵢ: its 9 coefficients, and then the other fields in their order.
    /// Each derivative is halved, since an expansion's x runs from −1 to 1.
    /// </summary>
    private double Expand(int place, int i) => (place - Degree) switch
    {
        <= 0 => ((2 * place) + 1) * Moment(place, Degree, x => Lagrange(i, x)),
        1 => Lagrange(i, 1),
        2 => LagrangeSlope(i, 1) / 2,
        3 => Enumerable.Range(0, Samples.Count).Sum(k => LagrangeSlope(k, 1) * LagrangeSlope(i, _nodes[k])) / 4,
        4 => LagrangeSlope(i, 0) / 2,
        _ => 0,
    };

    /// <summary>The coefficient of Pᵢ(x) in Pⱼ(x/2).</summary>
    private double HalfMoment(int j, int i) => j + i == 0 ? 1 : ((2 * i) + 1) * Moment(i, j, x => P(j, x / 2));

    /// <summary>What test i on the left half adds to test k on the whole. The right end gets nothing from it.</summary>
    private double TestFromLeft(int k, int i) => k == End || i == End ? 0 : HalfMoment(k, i) / 2;

    /// <summary>The right half is the mirror image of the left, but shares its right end with the whole.</summary>
    private double TestFromRight(int k, int i)
    {
        if (k == End || i == End)
        {
            return k == i ? 1 : 0;
        }

        return Sign(k + i) * TestFromLeft(k, i);
    }

    private double ValueMoment(int place, int i) => Moment(MomentAt(place), Degree, x => Lagrange(i, x));

    private double SlopeMoment(int place, int i) => Moment(MomentAt(place), Degree - 1, x => LagrangeSlope(i, x));

    private double Test(int k, Func<double, double> f) => k == End ? f(1) : Moment(k, Degree, f);

    /// <summary>∫ f Pⱼ dx for a polynomial f of the given degree.</summary>
    private double Moment(int j, int degree, Func<double, double> f)
    {
        if (j > degree)
        {
            return 0;
        }

        double sum = 0;
        for (int point = 0; point < _gauss.Order; point++)
        {
            double x = _gauss.GetAbscissa(point);
            sum += _gauss.GetWeight(point) * f(x) * P(j, x);
        }

        return sum;
    }

    /// <summary>
    /// Test k of ∫ f(x) g(y) over the lower triangle is ∫ φₖ(y) g(y) dy, with φₖ(y) = ∫₀^(1−y) f(x) Pₖ(x + y) dx, or
    /// f(1 − y) at the right end. For a polynomial f that has degree 15 at most, so g enters through 16 moments,
    /// whatever its shape. The last four have almost no weight. What they have goes to the last kept moment of the same
    /// parity, which equals them for a g that is all at one end of the cell. So the sharp first drop of G, which must
    /// cancel on a plateau, is still exact.
    /// </summary>
    private Lanes* Triangle(Func<int, double, double> basis)
    {
        Lanes* table = Fill<Lanes>(Samples.Count * Wide.Count, (_, _) => 0);
        for (int outer = 0; outer < _gauss.Order; outer++)
        {
            double y = _gauss.GetAbscissa(outer);
            Block phi = Phi(basis, y);
            for (int place = 0; place < Wide.Count; place++)
            {
                int j = MomentAt(place);
                double weight = ((2 * j) + 1) * _gauss.GetWeight(outer) * P(j, y);
                int kept = j < Moments.Count ? place : place - ((j - Moments.Count) / 2) - 1;
                for (int i = 0; i < Samples.Count; i++)
                {
                    AddScaled(ref table[(i * Wide.Count) + kept], weight, phi[i]);
                }
            }
        }

        return table;
    }

    /// <summary>φₖ(y) for each test k, with each function of the basis as f.</summary>
    private Block Phi(Func<int, double, double> basis, double y)
    {
        Block phi = default;
        Lanes tests = default;
        for (int inner = 0; inner < _gauss.Order; inner++)
        {
            double x = (1 - y) * _gauss.GetAbscissa(inner);
            for (int k = 0; k < End; k++)
            {
                tests[k] = (1 - y) * _gauss.GetWeight(inner) * P(k, x + y);
            }

            for (int i = 0; i < Samples.Count; i++)
            {
                AddScaled(ref phi[i], basis(i, x), tests);
            }
        }

        for (int i = 0; i < Samples.Count; i++)
        {
            phi[i][End] = basis(i, 1 - y);
        }

        return phi;
    }

    private static void AddScaled(ref Lanes sum, double weight, in Lanes term)
    {
        for (int k = 0; k < Lanes.Count; k++)
        {
            sum[k] += weight * term[k];
        }
    }

    /// <summary>A table of so many columns, from its entry at a row and a column.</summary>
    private TColumn* Fill<TColumn>(int columns, Func<int, int, double> entry)
        where TColumn : unmanaged
    {
        TColumn* table = _memory.Take<TColumn>(columns);
        int rows = sizeof(TColumn) / sizeof(double);
        for (int place = 0; place < rows * columns; place++)
        {
            ((double*)table)[place] = entry(place % rows, place / rows);
        }

        return table;
    }
}
