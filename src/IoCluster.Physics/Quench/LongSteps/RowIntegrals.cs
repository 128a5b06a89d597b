using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Quench.LongSteps;

/// <summary>
/// How H and J at one node change with the unknown row at another node. With dK, dM, dC and dG there:
/// <code>
/// dH = dM·HByM + dK·HByK + Later·dC + HByC·dCᵀ + HByG·dGᵀ
/// dJ = dM·JByM + Later·dG
/// </code>
/// </summary>
internal record struct Influence(Matrix2 HByM, Matrix2 HByK, Matrix2 JByM, Matrix2 Later, Matrix2 HByC, Matrix2 HByG);

/// <summary>
/// H and J of <see cref="QuenchEquations"/> at the nodes of the unknown row, by quadrature over all the frames. That
/// row enters through K and M, and also through C and G at the times of its own step. An integral is cut into
/// panels, each with Gauss's rule of 8 points.
/// </summary>
internal sealed class RowIntegrals(QuenchEquations equations)
{
    /// <summary>A panel of an integral may be this much longer than it should, if that saves a short one.</summary>
    private const double Slack = 1.25;

    /// <summary>An integral is not cut at an edge that lies within this share of its cell from another cut.</summary>
    private const double Sliver = 0.01;

    /// <summary>K and M of the unknown row, and C and G of the other factor, at the 8 points of a panel.</summary>
    private readonly Interpolated[] _kernels = Interpolated.ForEachPoint();
    private readonly Interpolated[] _values = Interpolated.ForEachPoint();
    private readonly double[] _rowWeights = new double[NodeRule.Lanes];

    private OpenStep _step = null!;
    private LagMesh _mesh = null!;
    private double _now;

    /// <summary>K and M at the nodes of the unknown row.</summary>
    private Pair[] _kernelRow = [];

    /// <summary>C and G at the nodes of the row at t′.</summary>
    private Pair[] _earlierRow = [];

    /// <summary>Where the last searches ended. The next point of a quadrature is found near there.</summary>
    private int _frame;
    private int _kernelCell;
    private int _valueCell;

    /// <summary>Takes up the unknown row as it now is.</summary>
    public void Begin(OpenStep step)
    {
        _step = step;
        _mesh = step.Frame.Mesh;
        _now = step.Frame.End;
        int most = step.Frames.Max(frame => frame.Mesh.Nodes);
        if (_kernelRow.Length < most)
        {
            _kernelRow = new Pair[most];
            _earlierRow = new Pair[most];
        }

        for (int node = 0; node < _mesh.Nodes; node++)
        {
            _kernelRow[node] = step.Frame.Newest.Values[node].Kernels(equations);
        }
    }

    /// <summary>H and J at a node.</summary>
    /// <param name="node">The node of t′.</param>
    /// <param name="influences">Empty, or one for each node, to be filled.</param>
    public Pair At(int node, Span<Influence> influences)
    {
        influences.Clear();
        _frame = _step.Frames.Length - 1;
        _kernelCell = 0;
        _valueCell = 0;
        double lag = _mesh.LagOf(node, _now);
        Pair between = BetweenTheTimes(lag, influences);
        Matrix2 h = between.C + BeforeBothTimes(lag, influences);
        Matrix2 j = between.G;
        return new Pair(h, j);
    }

    /// <summary>
    /// ∫_t′^t M(t,s) C(s,t′) ds and the same with G. The cells of the unknown row resolve M. But C and G change fastest
    /// where s is near t′, so no panel is longer than the cells that the row at s has up to the lag s − t′.
    /// </summary>
    private Pair BetweenTheTimes(double lag, Span<Influence> influences)
    {
        double shortest = _mesh.Length(0, _now);
        Pair sum = default;
        for (int cell = _mesh.Cells - 1; cell >= 0; cell--)
        {
            // These are distances of s from t′.
            double near = Math.Max(0, lag - _mesh.EdgeAt(cell + 1, _now));
            double far = lag - _mesh.EdgeAt(cell, _now);
            while (near < far)
            {
                double time = _now - lag + near;
                double longestCell = FrameAt(time).Mesh.LongestUpTo(near + (shortest / 2), time);
                double resolved = Math.Max(shortest, longestCell);
                double end = far - near <= Slack * resolved ? far : near + resolved;
                sum += PanelBetween(lag, near, end - near, influences);
                near = end;
            }
        }

        return sum;
    }

    /// <summary>Those two integrals over one panel, which starts at the given distance from t′.</summary>
    private Pair PanelBetween(double lag, double start, double length, Span<Influence> influences)
    {
        for (int point = 0; point < Gauss.Count; point++)
        {
            double distance = start + (length * Gauss.Node(point));
            FindKernels(_kernels[point], lag - distance);
            FindValues(_values[point], _now - (lag - distance), distance);
        }

        Matrix2 h = default;
        Matrix2 j = default;
        for (int point = 0; point < Gauss.Count; point++)
        {
            Matrix2 m = length * Gauss.Weight(point) * _kernels[point].Value.G;
            h += m * _values[point].Value.C;
            j += m * _values[point].Value.G;
        }

        if (!influences.IsEmpty)
        {
            AddInfluencesBetween(length, influences);
        }

        return new Pair(h, j);
    }

    /// <summary>The derivatives of that panel's two sums. Each point passes them on to the nodes of its cell.</summary>
    private void AddInfluencesBetween(double length, Span<Influence> influences)
    {
        for (int point = 0; point < Gauss.Count; point++)
        {
            Interpolated kernel = _kernels[point];
            Interpolated value = _values[point];
            double weight = length * Gauss.Weight(point);
            for (int n = 0; n <= Radau.Degree; n++)
            {
                double ofKernel = weight * kernel.Weights[n];
                influences[kernel.First + n].HByM += ofKernel * value.Value.C;
                influences[kernel.First + n].JByM += ofKernel * value.Value.G;
                if (value.ShareOfUnknown != 0)
                {
                    double ofValue = weight * value.ShareOfUnknown * value.Weights[n];
                    influences[value.First + n].Later += ofValue * kernel.Value.G;
                }
            }
        }
    }

    /// <summary>
    /// ∫₀^t′ [ M(t,s) C(t′,s)ᵀ + K(t,s) G(t′,s)ᵀ ] ds + K(t,0) C(t′,0)ᵀ/T₀. It is cut at the edges of both rows, so
    /// that it is exact for their polynomials. Late in a quench, the equations would magnify any lesser rule's errors.
    /// </summary>
    private Matrix2 BeforeBothTimes(double lag, Span<Influence> influences)
    {
        double earlier = Math.Max(0, _now - lag);
        bool isInStep = FrameAt(earlier) == _step.Frame;
        Frame frame = isInStep ? _step.Sharper : FrameAt(earlier);
        frame.Interpolate(earlier, _rowWeights, _earlierRow.AsSpan(0, frame.Mesh.Nodes));

        // If t′ lies within the step, the row at t′ depends on the unknown row too.
        double shareOfUnknown = isInStep ? _rowWeights[frame.Rows.Length - 1] : 0;
        Matrix2 sum = default;
        int edge = 0;
        for (int cell = 0; cell < frame.Mesh.Cells; cell++)
        {
            // The cell lies at these lags of the unknown row. Within it, x runs from 0 to 1.
            double start = lag + frame.Mesh.EdgeAt(cell, earlier);
            double length = frame.Mesh.Length(cell, earlier);
            double from = 0;
            while (from < 1 && length > 0)
            {
                double to = NextCut(start, length, from, ref edge);
                for (int point = 0; point < Gauss.Count; point++)
                {
                    double x = from + ((to - from) * Gauss.Node(point));
                    FindKernels(_kernels[point], start + (length * x));
                    FindEarlierValues(_values[point], cell, x);
                }

                sum += PanelBefore(length * (to - from), shareOfUnknown, influences);
                from = to;
            }
        }

        // The term in 1/T₀ is at s = 0, which is the last node of both rows.
        Matrix2 k = _kernelRow[_mesh.Nodes - 1].C;
        Matrix2 c = _earlierRow[frame.Mesh.Nodes - 1].C.Transposed;
        if (!influences.IsEmpty)
        {
            influences[^1].HByK += equations.InitialBeta * c;
            influences[^1].HByC += shareOfUnknown * equations.InitialBeta * k;
        }

        return sum + (equations.InitialBeta * (k * c));
    }

    /// <summary>The x of the unknown row's next edge inside a cell of the earlier row, or 1 if there is none.</summary>
    private double NextCut(double start, double length, double from, ref int edge)
    {
        for (; edge <= _mesh.Cells; edge++)
        {
            double x = (_mesh.EdgeAt(edge, _now) - start) / length;
            if (x > from + Sliver)
            {
                return x < 1 - Sliver ? x : 1;
            }
        }

        return 1;
    }

    /// <summary>∫ [ M(t,s) C(t′,s)ᵀ + K(t,s) G(t′,s)ᵀ ] ds over the panel whose points were found last.</summary>
    private Matrix2 PanelBefore(double length, double shareOfUnknown, Span<Influence> influences)
    {
        Matrix2 sum = default;
        for (int point = 0; point < Gauss.Count; point++)
        {
            ref Pair kernels = ref _kernels[point].Value;
            ref Pair values = ref _values[point].Value;
            Matrix2 integrand = (kernels.G * values.C.Transposed) + (kernels.C * values.G.Transposed);
            sum += length * Gauss.Weight(point) * integrand;
        }

        if (!influences.IsEmpty)
        {
            AddInfluencesBefore(length, shareOfUnknown, influences);
        }

        return sum;
    }

    /// <summary>The derivatives of that panel's sum.</summary>
    private void AddInfluencesBefore(double length, double shareOfUnknown, Span<Influence> influences)
    {
        for (int point = 0; point < Gauss.Count; point++)
        {
            Interpolated kernel = _kernels[point];
            Interpolated value = _values[point];
            double weight = length * Gauss.Weight(point);
            for (int n = 0; n <= Radau.Degree; n++)
            {
                double ofKernel = weight * kernel.Weights[n];
                influences[kernel.First + n].HByM += ofKernel * value.Value.C.Transposed;
                influences[kernel.First + n].HByK += ofKernel * value.Value.G.Transposed;
                if (shareOfUnknown != 0)
                {
                    double ofValue = weight * shareOfUnknown * value.Weights[n];
                    influences[value.First + n].HByC += ofValue * kernel.Value.G;
                    influences[value.First + n].HByG += ofValue * kernel.Value.C;
                }
            }
        }
    }

    /// <summary>The frame that holds a time. The search begins at the frame that was found last.</summary>
    [MethodImpl(AggressiveInlining)]
    private Frame FrameAt(double time)
    {
        // The first frame is only the instant t = 0. The second holds that too, so the search stops there.
        Frame[] frames = _step.Frames;
        while (_frame > 1 && time <= frames[_frame].Start)
        {
            _frame--;
        }

        while (_frame < frames.Length - 1 && time > frames[_frame].End)
        {
            _frame++;
        }

        return frames[_frame];
    }

    /// <summary>K(t,s) and M(t,s) at a lag t − s.</summary>
    [MethodImpl(NoInlining)]
    private void FindKernels(Interpolated found, double lag)
    {
        found.First = _mesh.Locate(lag, _now, ref _kernelCell, found.Weights);
        found.Value = Pair.Of(Pair.Combine(found.Weights, _kernelRow, found.First));
    }

    /// <summary>C(s,t′) and G(s,t′) at a time s and a lag s − t′.</summary>
    [MethodImpl(NoInlining)]
    private void FindValues(Interpolated found, double time, double lag)
    {
        Frame frame = FrameAt(time);
        frame.Times.Basis(time, _rowWeights);
        found.ShareOfUnknown = frame == _step.Frame ? _rowWeights[frame.Rows.Length - 1] : 0;
        found.First = frame.Mesh.Locate(lag, time, ref _valueCell, found.Weights);
        found.Value = Pair.Of(frame.Value(_rowWeights, found.First, found.Weights));
    }

    /// <summary>C(t′,s) and G(t′,s) at a place in a cell of the row at t′.</summary>
    [MethodImpl(NoInlining)]
    private void FindEarlierValues(Interpolated found, int cell, double x)
    {
        Radau.Rule.Basis(x, found.Weights);
        found.First = Radau.Degree * cell;
        found.Value = Pair.Of(Pair.Combine(found.Weights, _earlierRow, found.First));
    }

    /// <summary>An interpolated value, with the nodes that it came from and their weights.</summary>
    private sealed class Interpolated
    {
        public readonly double[] Weights = new double[Radau.Room];
        public Pair Value;
        public int First;

        /// <summary>The weight of the unknown row among the rows.</summary>
        public double ShareOfUnknown;

        public static Interpolated[] ForEachPoint() =>
            [.. Enumerable.Range(0, Gauss.Count).Select(_ => new Interpolated())];
    }
}
