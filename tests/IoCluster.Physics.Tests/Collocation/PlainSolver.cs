using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace IoCluster.Physics.Tests.Collocation;

/// <summary>
/// A second method that shares nothing with the product: all n² entries of C as Chebyshev series on panels of any
/// length, the equation as printed enforced at points, and the memory integral by Gauss quadrature over the whole past.
/// It is slow.
/// </summary>
internal sealed class PlainSolver
{
    private const int Degree = 12;

    private static readonly GaussLegendreRule Gauss = new(0, 1, 14);

    /// <summary>The right Radau points, the roots of P₁₂ − P₁₁.</summary>
    private static readonly double[] Collocation = RadauPoints();

    private readonly Mixture _model;
    private readonly int _copies;
    private readonly int _entries;
    private readonly double _temperature;
    private readonly double[] _inverseA;
    private readonly List<Piece> _pieces = [];

    public PlainSolver(int p, double temperature, double gamma)
        : this(Mixture.Pure(p), temperature, gamma)
    {
    }

    /// <summary>Solves until C is within 1e-10 of its limit.</summary>
    public PlainSolver(Mixture model, double temperature, double gamma, int copies = 2)
    {
        _model = model;
        _temperature = temperature;
        _copies = copies;
        _entries = copies * copies;
        Matrix<double> a = CreateMatrix.Dense<double>(copies, copies, (i, j) => i == j ? 1 : Math.Sign(i - j) * gamma);
        _inverseA = a.Inverse().ToRowMajorArray();
        double plateau = model.Plateau(temperature);
        double[] start = CreateMatrix.DenseIdentity<double>(copies).ToRowMajorArray();
        double width = 0.3 / ((temperature + (2 * model.Derivative(1) / temperature)) * double.Hypot(1, gamma));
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

            start = [.. Enumerable.Range(0, _entries).Select(entry => piece.At(End, entry))];
            width = Math.Min(width * (piece.Tail < 1e-12 ? 1.35 : 1), 0.7 * End);
        }
    }

    public double End => _pieces.Count == 0 ? 0 : _pieces[^1].Start + _pieces[^1].Width;

    /// <summary>The integral of the mean of the diagonal.</summary>
    public double Integral =>
        _pieces.Sum(piece => GaussLegendreRule.Integrate(Mean, piece.Start, piece.Start + piece.Width, 8));

    /// <summary>An entry of C, counted by rows.</summary>
    public double At(double time, int entry) => Holding(time).At(time, entry);

    /// <summary>The mean of the diagonal.</summary>
    public double Mean(double time) => Enumerable.Range(0, _copies).Average(copy => At(time, copy * (_copies + 1)));

    public List<double> Crossings(double threshold) => Roots(t => Mean(t) - threshold);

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
            double before = 0;
            double current = 1;
            for (int n = 0; n < Degree; n++)
            {
                double next = ((((2 * n) + 1) * ((2 * x) - 1) * current) - (n * before)) / (n + 1);
                before = current;
                current = next;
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
        double[][] middle = [.. Collocation.Select(_ => new double[_entries])];
        for (int point = 0; point < Degree; point++)
        {
            double offset = Collocation[point] * piece.Width;
            AddMemory(piece.Start + offset, offset, piece.Start, middle[point], null);
        }

        for (int iteration = 0; iteration < 12; iteration++)
        {
            double[] residual = new double[_entries * Degree];
            double[][] jacobian = [.. residual.Select(_ => new double[_entries * Degree])];
            for (int point = 0; point < Degree; point++)
            {
                double offset = Collocation[point] * piece.Width, time = piece.Start + offset;
                Span<double> r = residual.AsSpan(_entries * point, _entries);
                double[][] rows = jacobian[(_entries * point)..(_entries * (point + 1))];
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
        Span<double> c = stackalloc double[_entries + Degree], slope = stackalloc double[_entries + Degree];
        piece.Evaluate(time, false, c);
        piece.Evaluate(time, true, slope);
        for (int entry = 0; entry < _entries; entry++)
        {
            (int row, int column) = Math.DivRem(entry, _copies);
            residual[entry] += _temperature * c[entry];
            AddTo(jacobian[entry], entry, _temperature, c);
            for (int inner = 0; inner < _copies; inner++)
            {
                int right = (inner * _copies) + column;
                residual[entry] += _inverseA[(row * _copies) + inner] * slope[right];
                AddTo(jacobian[entry], right, _inverseA[(row * _copies) + inner], slope);
            }
        }
    }

    /// <summary>
    /// Adds the derivative by the coefficients of one entry, from the basis functions that end the values.
    /// </summary>
    private void AddTo(double[] row, int entry, double factor, Span<double> values)
    {
        for (int n = 0; n < Degree; n++)
        {
            row[(entry * Degree) + n] += factor * values[_entries + n];
        }
    }

    /// <summary>
    /// (1/T) ∫ K(t − s) C′(s) ds over a range of s, cut wherever s or t − s passes from one panel to the next.
    /// </summary>
    private void AddMemory(double time, double from, double to, Span<double> residual, double[][]? jacobian)
    {
        double[] cuts = [from, .. _pieces.SelectMany(piece => new[] { piece.Start, time - piece.Start })
            .Where(s => s > from && s < to).Order(), to];
        Span<double> c = stackalloc double[_entries + Degree], slope = stackalloc double[_entries + Degree];
        for (int cut = 0; cut + 1 < cuts.Length && from < to; cut++)
        {
            double length = cuts[cut + 1] - cuts[cut];
            Piece early = Holding(cuts[cut] + (length / 2));
            Piece lag = Holding(time - cuts[cut] - (length / 2));
            for (int point = 0; point < Gauss.Order; point++)
            {
                double s = cuts[cut] + (length * Gauss.GetAbscissa(point));
                double weight = length * Gauss.GetWeight(point) / _temperature;
                lag.Evaluate(time - s, false, c);
                early.Evaluate(s, true, slope);
                for (int left = 0; left < _entries; left++)
                {
                    (int row, int inner) = Math.DivRem(left, _copies);
                    double kernel = weight * _model.Derivative(c[left]);
                    bool isUnknown = jacobian != null && lag == _pieces[^1];
                    double kernelSlope = isUnknown ? weight * _model.Derivative(c[left], order: 2) : 0;
                    for (int column = 0; column < _copies; column++)
                    {
                        int entry = (row * _copies) + column;
                        int right = (inner * _copies) + column;
                        residual[entry] += kernel * slope[right];
                        if (jacobian != null)
                        {
                            AddTo(jacobian[entry], right, early == _pieces[^1] ? kernel : 0, slope);
                            AddTo(jacobian[entry], left, kernelSlope * slope[right], c);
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

        public double[] Coefficients { get; } = new double[first.Length * Degree];

        public double Tail => Coefficients.Where((_, i) => i % Degree == Degree - 1).Max(Math.Abs);

        public double At(double time, int entry, bool slope = false)
        {
            Span<double> values = stackalloc double[first.Length + Degree];
            Evaluate(time, slope, values);
            return values[entry];
        }

        /// <summary>The entries of C or C′, followed by the basis functions that they are made of.</summary>
        public void Evaluate(double time, bool slope, Span<double> values)
        {
            double x = (2 * (time - start) / width) - 1;
            double before = slope ? 0 : 1;
            double current = slope ? 1 : x;
            for (int n = 1; n <= Degree; n++)
            {
                int atStart = n % 2 == 0 ? 1 : -1;
                values[first.Length - 1 + n] = slope ? 2 * n * current / width : current - atStart;
                double next = (2 * x * current) - before;
                before = current;
                current = next;
            }

            for (int entry = 0; entry < first.Length; entry++)
            {
                double sum = slope ? 0 : first[entry];
                for (int n = 0; n < Degree; n++)
                {
                    sum += Coefficients[(entry * Degree) + n] * values[first.Length + n];
                }

                values[entry] = sum;
            }
        }
    }
}
