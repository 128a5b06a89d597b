using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace IoCluster.Physics.Tests.Collocation;

/// <summary>
/// A second method that shares nothing with the product: all four entries of C as Chebyshev series on panels of any length, the
/// equation as printed enforced at points, and the memory integral by Gauss quadrature over the whole past. It is slow.
/// </summary>
internal sealed class PlainSolver
{
    private const int Degree = 12;

    private static readonly GaussLegendreRule Gauss = new(0, 1, 14);

    /// <summary>The right Radau points, the roots of P₁₂ − P₁₁.</summary>
    private static readonly double[] Collocation = RadauPoints();

    private readonly int _p;
    private readonly double _temperature;
    private readonly double[] _inverseA;
    private readonly List<Piece> _pieces = [];

    /// <summary>Solves until C is within 1e-10 of its limit.</summary>
    public PlainSolver(int p, double temperature, double gamma)
    {
        (_p, _temperature) = (p, temperature);
        _inverseA = [.. new[] { 1, gamma, -gamma, 1 }.Select(entry => entry / (1 + (gamma * gamma)))];
        double plateau = PSpin.Plateau(p, temperature);
        double[] start = [1, 0, 0, 1];
        double width = 0.3 / ((temperature + (p / temperature)) * Math.Sqrt(1 + (gamma * gamma)));
        while (Math.Abs(start[0] - plateau) + Math.Abs(start[1]) > 1e-10)
        {
            var piece = new Piece(End, width, start);
            _pieces.Add(piece);
            if (!Solve(piece) || piece.Tail > 1e-11)
            {
                _pieces.Remove(piece);
                width *= 0.6;
                continue;
            }

            start = [.. Enumerable.Range(0, 4).Select(entry => piece.At(End, entry))];
            width = Math.Min(width * (piece.Tail < 1e-12 ? 1.35 : 1), 0.7 * End);
        }
    }

    public double End => _pieces.Count == 0 ? 0 : _pieces[^1].Start + _pieces[^1].Width;

    /// <summary>∫ C₁₁ dt.</summary>
    public double Integral =>
        _pieces.Sum(piece => GaussLegendreRule.Integrate(t => piece.At(t, 0), piece.Start, piece.Start + piece.Width, 8));

    /// <summary>An entry of C, counted by rows.</summary>
    public double At(double time, int entry) => Holding(time).At(time, entry);

    public List<double> Crossings(double threshold) => Roots(t => At(t, 0) - threshold);

    /// <summary>The times at which an entry turns.</summary>
    public List<double> Turns(int entry) => Roots(t => Holding(t).At(t, entry, slope: true));

    /// <summary>A root between the two times if the sign changes, and none otherwise.</summary>
    public static double[] Bisect(Func<double, double> f, double from, double to)
    {
        bool positive = f(from) > 0;
        if (positive == f(to) > 0)
        {
            return [];
        }

        while (to - from > 1e-15 * to)
        {
            double middle = (from + to) / 2;
            (from, to) = f(middle) > 0 == positive ? (middle, to) : (from, middle);
        }

        return [from];
    }

    private static double[] RadauPoints()
    {
        static double Difference(double x)
        {
            (double before, double current) = (0, 1);
            for (int n = 0; n < Degree; n++)
            {
                (before, current) = (current, ((((2 * n) + 1) * ((2 * x) - 1) * current) - (n * before)) / (n + 1));
            }

            return current - before;
        }

        double[] gauss = [.. new GaussLegendreRule(0, 1, Degree).Abscissas.Order()];
        return [.. gauss.Zip(gauss.Skip(1), (a, b) => Brent.FindRoot(Difference, a, b, 1e-14)), 1];
    }

    private Piece Holding(double time) => _pieces.FindLast(piece => piece.Start <= time) ?? _pieces[0];

    private List<double> Roots(Func<double, double> f)
    {
        double[] times =
            [.. _pieces.SelectMany(piece => Enumerable.Range(1, 40).Select(i => piece.Start + (piece.Width * i / 40)))];
        return [.. times.Zip(times.Skip(1)).SelectMany(pair => Bisect(f, pair.First, pair.Second))];
    }

    private bool Solve(Piece piece)
    {
        // The middle of the memory integral does not touch the new panel.
        double[][] middle = [.. Collocation.Select(_ => new double[4])];
        for (int point = 0; point < Degree; point++)
        {
            double offset = Collocation[point] * piece.Width;
            AddMemory(piece.Start + offset, offset, piece.Start, middle[point], null);
        }

        for (int iteration = 0; iteration < 12; iteration++)
        {
            double[] residual = new double[4 * Degree];
            double[][] jacobian = [.. residual.Select(_ => new double[4 * Degree])];
            for (int point = 0; point < Degree; point++)
            {
                double offset = Collocation[point] * piece.Width, time = piece.Start + offset;
                Span<double> r = residual.AsSpan(4 * point, 4);
                double[][] rows = jacobian[(4 * point)..((4 * point) + 4)];
                middle[point].CopyTo(r);
                AddMemory(time, 0, Math.Min(offset, piece.Start), r, rows);
                AddMemory(time, piece.Start, time, r, rows);
                AddLocal(piece, time, r, rows);
            }

            Vector<double> step = CreateMatrix.DenseOfRowArrays(jacobian).Solve(CreateVector.Dense(residual));
            (CreateVector.Dense(piece.Coefficients) - step).ToArray().CopyTo(piece.Coefficients, 0);
            if (step.InfinityNorm() < 1e-9)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A⁻¹ C′ + T C.</summary>
    private void AddLocal(Piece piece, double time, Span<double> residual, double[][] jacobian)
    {
        Span<double> c = stackalloc double[4 + Degree], slope = stackalloc double[4 + Degree];
        piece.Evaluate(time, false, c);
        piece.Evaluate(time, true, slope);
        for (int entry = 0; entry < 4; entry++)
        {
            (int row, int column) = (entry & 2, entry & 1);
            residual[entry] +=
                (_inverseA[row] * slope[column]) + (_inverseA[row + 1] * slope[2 + column]) + (_temperature * c[entry]);
            for (int n = 0; n < Degree; n++)
            {
                jacobian[entry][(column * Degree) + n] += _inverseA[row] * slope[4 + n];
                jacobian[entry][((2 + column) * Degree) + n] += _inverseA[row + 1] * slope[4 + n];
                jacobian[entry][(entry * Degree) + n] += _temperature * c[4 + n];
            }
        }
    }

    /// <summary>
    /// (1/T) ∫ K(t − s) C′(s) ds over a range of s, cut wherever s or t − s passes from one panel to the next.
    /// </summary>
    private void AddMemory(double time, double from, double to, Span<double> residual, double[][]? jacobian)
    {
        double[] cuts = [from, .. _pieces.SelectMany(piece => new[] { piece.Start, time - piece.Start })
            .Where(s => s > from && s < to).Order(), to];
        Span<double> c = stackalloc double[4 + Degree], slope = stackalloc double[4 + Degree];
        for (int cut = 0; cut + 1 < cuts.Length && from < to; cut++)
        {
            double length = cuts[cut + 1] - cuts[cut];
            (Piece early, Piece lag) = (Holding(cuts[cut] + (length / 2)), Holding(time - cuts[cut] - (length / 2)));
            for (int point = 0; point < Gauss.Order; point++)
            {
                double s = cuts[cut] + (length * Gauss.GetAbscissa(point));
                double weight = length * Gauss.GetWeight(point) * _p / (2 * _temperature);
                lag.Evaluate(time - s, false, c);
                early.Evaluate(s, true, slope);
                for (int left = 0; left < 4; left++)
                {
                    double power = weight * Math.Pow(c[left], _p - 2);
                    for (int column = 0; column < 2; column++)
                    {
                        (int entry, int right) = ((left & 2) + column, (2 * (left & 1)) + column);
                        residual[entry] += power * c[left] * slope[right];
                        for (int n = 0; jacobian != null && n < Degree; n++)
                        {
                            jacobian[entry][(right * Degree) + n] += early == _pieces[^1] ? power * c[left] * slope[4 + n] : 0;
                            jacobian[entry][(left * Degree) + n] +=
                                lag == _pieces[^1] ? (_p - 1) * power * c[4 + n] * slope[right] : 0;
                        }
                    }
                }
            }
        }
    }

    /// <summary>C = C(start) + Σ cₙ (Tₙ(x) − Tₙ(−1)) for n = 1 … 12.</summary>
    private sealed class Piece(double start, double width, double[] first)
    {
        public double Start => start;

        public double Width => width;

        public double[] Coefficients { get; } = new double[4 * Degree];

        public double Tail => Coefficients.Where((_, i) => i % Degree == Degree - 1).Max(Math.Abs);

        public double At(double time, int entry, bool slope = false)
        {
            Span<double> values = stackalloc double[4 + Degree];
            Evaluate(time, slope, values);
            return values[entry];
        }

        /// <summary>The four entries of C or C′, followed by the basis functions that they are made of.</summary>
        public void Evaluate(double time, bool slope, Span<double> values)
        {
            double x = (2 * (time - start) / width) - 1;
            (double before, double current) = slope ? (0.0, 1.0) : (1, x);
            for (int n = 1; n <= Degree; n++)
            {
                values[3 + n] = slope ? 2 * n * current / width : current - (n % 2 == 0 ? 1 : -1);
                (before, current) = (current, (2 * x * current) - before);
            }

            for (int entry = 0; entry < 4; entry++)
            {
                double sum = slope ? 0 : first[entry];
                for (int n = 0; n < Degree; n++)
                {
                    sum += Coefficients[(entry * Degree) + n] * values[4 + n];
                }

                values[entry] = sum;
            }
        }
    }
}
