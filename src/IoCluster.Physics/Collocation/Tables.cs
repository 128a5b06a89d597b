using MathNet.Numerics.Integration;
using MathNet.Numerics.RootFinding;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// The constant weights of the method, on a cell that is scaled to 0 ≤ x ≤ 1. Pⱼ are the Legendre polynomials on that
/// interval and ℓᵢ the Lagrange polynomials of the nodes. To <i>test</i> a function r is to form the 8 numbers that
/// Radau's method makes vanish: ∫ r Pₖ dx for k = 0 … 6, and r(1).
/// </summary>
internal sealed unsafe class Tables
{
    public const int Degree = 8;

    /// <summary>The lane of a tested function that holds its value at the right end.</summary>
    private const int End = Degree - 1;

    private readonly Arena _memory = new();
    private readonly double[] _nodes;

    /// <summary>16 Gauss points are exact up to degree 31, and no integrand here is above 30.</summary>
    private readonly GaussLegendreRule _gauss = new(0, 1, 16);

    private Tables()
    {
        // The inner Lobatto nodes are the roots of P₉ − P₇, one between each two Gauss points of order 8.
        double[] between = new GaussLegendreRule(0, 1, Degree).Abscissas;
        Array.Sort(between);
        double[] left = [.. Enumerable.Range(0, 3).Select(i => Brent.FindRoot(x => P(9, x) - P(7, x), between[i], between[i + 1], 1e-15))];

        // The tables rely on the mirror symmetry of the nodes, so it is made exact.
        _nodes = [1 - (1 - left[0]), 1 - (1 - left[1]), 1 - (1 - left[2]), 0.5, 1 - left[2], 1 - left[1], 1 - left[0], 1, 0];

        Nodes = Lanes.From(i => _nodes[i]);
        TestedOne = Lanes.From(k => k is 0 or End ? 1 : 0);
        UpperSigns = Lanes.From(k => k == End ? 0 : Sign(k));
        Identity = Fill((k, i) => k == i ? 1 : 0);
        TestedValue = Fill((k, i) => Test(k, x => Lagrange(i, x)));
        TestedSlope = Fill((k, i) => Test(k, x => LagrangeSlope(i, x)));
        Coefficients = Fill((k, i) => ((2 * k) + 3) * Integrate(x => Lagrange(i, x) * P(k + 1, x)));
        LeftHalf = Fill((k, i) => Lagrange(i, _nodes[k] / 2));
        RightHalf = Fill((k, i) => Lagrange(i, (1 + _nodes[k]) / 2));
        TestedFromLeft = Fill((k, i) => k == End || i >= End ? 0 : HalfMoment(k, i) / 2);
        TestedFromRight = Fill((k, i) => k == End || i >= End ? (k == i ? 1 : 0) : Sign(k + i) * HalfMoment(k, i) / 2);
        ValueMoments = MomentColumns(Block.Columns, (j, i) => j > Degree ? 0 : Integrate(x => Lagrange(i, x) * P(j, x)));
        SlopeMoments = MomentColumns(Block.Columns, (j, i) => j >= Degree ? 0 : Integrate(x => LagrangeSlope(i, x) * P(j, x)));
        MomentsFromLeft = MomentColumns(Moments.Count, HalfMoment);
        OnValue = Triangle(Lagrange);
        OnSlope = Triangle(LagrangeSlope);
    }

    public static Tables Instance { get; } = new();

    /// <summary>The 8 nodes after the start.</summary>
    public Lanes Nodes { get; }

    /// <summary>The constant 1, tested.</summary>
    public Lanes TestedOne { get; }

    /// <summary>(−1)ᵏ, by which a mirror turns a lower triangle into an upper one. That has no share in the right end.</summary>
    public Lanes UpperSigns { get; }

    public Block* Identity { get; }

    /// <summary>From samples of f to f, tested.</summary>
    public Block* TestedValue { get; }

    /// <summary>From samples of f to df/dx, tested.</summary>
    public Block* TestedSlope { get; }

    /// <summary>From samples to the coefficients of P₁ … P₈.</summary>
    public Block* Coefficients { get; }

    /// <summary>From samples to the values at the nodes of the cell's left half.</summary>
    public Block* LeftHalf { get; }

    public Block* RightHalf { get; }

    /// <summary>From a function tested on the left half of a cell to its share of the tests on the whole cell.</summary>
    public Block* TestedFromLeft { get; }

    public Block* TestedFromRight { get; }

    /// <summary>The moments of each ℓᵢ.</summary>
    public Moments* ValueMoments { get; }

    /// <summary>The moments of each dℓᵢ/dx.</summary>
    public Moments* SlopeMoments { get; }

    /// <summary>For each moment of a measure on the left half of a cell, its share of the moments on the whole cell.</summary>
    public Moments* MomentsFromLeft { get; }

    /// <summary>At [16 i + j]: what moment j of one factor adds to the tested lower triangle, if the other factor is ℓᵢ.</summary>
    public Lanes* OnValue { get; }

    /// <summary>The same if the other factor is dℓᵢ/dx.</summary>
    public Lanes* OnSlope { get; }

    /// <summary>The place in <see cref="Samples"/> of the node at 1 − xᵢ.</summary>
    public static int Mirror(int node) => node < End ? End - 1 - node : End + Degree - node;

    private static int Sign(int power) => power % 2 == 0 ? 1 : -1;

    private static double P(int degree, double x)
    {
        (double before, double current) = (0, 1);
        for (int n = 0; n < degree; n++)
        {
            (before, current) = (current, ((((2 * n) + 1) * ((2 * x) - 1) * current) - (n * before)) / (n + 1));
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

    /// <summary>The coefficient of Pᵢ(x) in Pⱼ(x/2).</summary>
    private double HalfMoment(int j, int i) => i > j ? 0 : j == 0 ? 1 : ((2 * i) + 1) * Integrate(x => P(j, x / 2) * P(i, x));

    private double Test(int k, Func<double, double> f) => k == End ? f(1) : Integrate(x => f(x) * P(k, x));

    private double Integrate(Func<double, double> f)
    {
        double sum = 0;
        for (int point = 0; point < _gauss.Order; point++)
        {
            sum += _gauss.GetWeight(point) * f(_gauss.GetAbscissa(point));
        }

        return sum;
    }

    /// <summary>
    /// Test k of ∫ f(x) g(y) over the lower triangle is ∫ φₖ(y) g(y) dy, with φₖ(y) = ∫₀^(1−y) f(x) Pₖ(x + y) dx, or f(1 − y)
    /// at the right end. For a polynomial f that has degree 15 at most, so g enters through 16 moments, whatever its shape.
    /// </summary>
    private Lanes* Triangle(Func<int, double, double> basis)
    {
        var table = new Span<Lanes>(_memory.Take<Lanes>(Block.Columns * Moments.Count), Block.Columns * Moments.Count);
        table.Clear();
        double[] phi = new double[Lanes.Count * Block.Columns];
        double[] tests = new double[End];
        for (int outer = 0; outer < _gauss.Order; outer++)
        {
            double y = _gauss.GetAbscissa(outer);
            Array.Clear(phi);
            for (int inner = 0; inner < _gauss.Order; inner++)
            {
                double x = (1 - y) * _gauss.GetAbscissa(inner);
                for (int k = 0; k < End; k++)
                {
                    tests[k] = (1 - y) * _gauss.GetWeight(inner) * P(k, x + y);
                }

                for (int i = 0; i < Block.Columns; i++)
                {
                    double f = basis(i, x);
                    for (int k = 0; k < End; k++)
                    {
                        phi[(i * Lanes.Count) + k] += f * tests[k];
                    }
                }
            }

            for (int i = 0; i < Block.Columns; i++)
            {
                var column = Lanes.From(k => k == End ? basis(i, 1 - y) : phi[(i * Lanes.Count) + k]);
                for (int j = 0; j < Moments.Count; j++)
                {
                    table[(i * Moments.Count) + j] += ((2 * j) + 1) * _gauss.GetWeight(outer) * P(j, y) * column;
                }
            }
        }

        fixed (Lanes* first = table)
        {
            return first;
        }
    }

    private Block* Fill(Func<int, int, double> entry)
    {
        Block* block = _memory.Take<Block>();
        for (int column = 0; column < Block.Columns; column++)
        {
            (*block)[column] = Lanes.From(row => entry(row, column));
        }

        return block;
    }

    private Moments* MomentColumns(int count, Func<int, int, double> entry)
    {
        Moments* columns = _memory.Take<Moments>(count);
        for (int column = 0; column < count; column++)
        {
            columns[column].Even = Lanes.From(row => entry(2 * row, column));
            columns[column].Odd = Lanes.From(row => entry((2 * row) + 1, column));
        }

        return columns;
    }
}
