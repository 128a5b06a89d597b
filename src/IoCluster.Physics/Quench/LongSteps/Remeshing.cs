namespace IoCluster.Physics.Quench.LongSteps;

/// <summary>
/// Gives a frame the mesh that the next steps need. The diagonal, the corners of the protocol and t′ = 0 are edges.
/// From each of them, cells are laid that are as long as the newest row allows, until they meet those from the other
/// side.
/// </summary>
/// <param name="equations">The quench.</param>
/// <param name="frame">The newest frame.</param>
/// <param name="allowedTail">What the polynomials may leave out of a row, as a pure number.</param>
internal sealed class Remeshing(QuenchEquations equations, Frame frame, double allowedTail)
{
    /// <summary>
    /// Edges that are this close to the diagonal or to the last corner move with it. The distance is a share of the
    /// time since that corner.
    /// </summary>
    private const double RigidShare = 0.125;

    /// <summary>
    /// The errors of the steps in t leave ripples in τ, of up to this share of a step's surprise. Shorter cells would
    /// only resolve the ripples, and let them grow.
    /// </summary>
    private const double RippleShare = 0.01;

    /// <summary>
    /// In the integrals, an error of C is multiplied by the response on its cell, so that is its weight. But C is also
    /// reported, so its weight is never less than this.
    /// </summary>
    private const double LeastWeight = 0.005;

    /// <summary>
    /// Lengths are taken from a ladder with this ratio, so that most cells stay the same from one mesh to the next.
    /// </summary>
    private const double Rung = 1.2;

    /// <summary>
    /// A cell is at most so many rungs longer than the one before it, lest its nodes miss something narrow.
    /// </summary>
    private const int MostRungs = 6;

    /// <summary>
    /// The ladder starts at this share of the shortest time. No row is so rough, unless it has gone wrong.
    /// </summary>
    private const double LowestRung = 1.0 / 16;

    /// <summary>A Legendre coefficient is usually about so many times larger than the next.</summary>
    private const double CoefficientRatio = 10;

    private readonly double _now = frame.End;
    private readonly double[] _surprises = frame.Surprises(LongSolution.Order, equations.Rate);

    /// <summary>
    /// At a corner of the protocol the rows begin anew. The old cells keep their t′ from now on, and a new one opens at
    /// the diagonal, so that the kink which the corner leaves lies on an edge.
    /// </summary>
    public static Frame AtCorner(Frame frame)
    {
        double now = frame.End;
        List<Edge> edges = [new Edge(Lag: 0, Speed: 0)];
        for (int edge = 0; edge <= frame.Mesh.Cells; edge++)
        {
            edges.Add(new Edge(frame.Mesh.EdgeAt(edge, now), Speed: 1));
        }

        // The new cell has no length yet, so all of its nodes have the value on the diagonal.
        Row old = frame.Newest;
        IEnumerable<Pair> onNewCell = Enumerable.Repeat(old.Values[0], Radau.Degree);
        var row = new Row(now, [.. onNewCell, .. old.Values]) { Mu = old.Mu };
        return new Frame(new LagMesh(now, [.. edges]), now, [row]);
    }

    /// <summary>The frame on its new mesh, or null if that would have too many cells.</summary>
    public Frame? Adapt(int mostCells)
    {
        Corner[] passed = [.. equations.Protocol.Corners.TakeWhile(corner => corner.Time < _now)];
        IEnumerable<Corner> baths = passed.Append(equations.Protocol.At(_now));
        double shortest = LowestRung * baths.Min(equations.ShortestTime);
        List<double> lags = [0];
        foreach (Corner corner in passed.Reverse())
        {
            lags.AddRange(Divide(lags[^1], _now - corner.Time, shortest, mostCells));
        }

        if (lags.Count - 1 > mostCells)
        {
            return null;
        }

        // An edge's speed rises linearly, from 0 near the diagonal to 1 near the last corner.
        double age = _now - passed[^1].Time;
        double Speed(double lag) => Math.Clamp(((lag / age) - RigidShare) / (1 - (2 * RigidShare)), 0, 1);
        var mesh = new LagMesh(_now, [.. lags.Select(lag => new Edge(lag, Speed(lag)))]);
        Row[] rows = Array.ConvertAll(frame.Rows, row => Resampling.Of(row, frame.Mesh, mesh));
        return new Frame(mesh, frame.Start, rows);
    }

    /// <summary>The edges after the first lag, up to and including the second.</summary>
    private IEnumerable<double> Divide(double from, double to, double shortest, int mostCells)
    {
        // Edges are laid from both ends. "Up" and "down" are the lengths of the next cell from each of them.
        List<double> rising = [from];
        List<double> falling = [to];
        double up = LongestCell(from, to, shortest, int.MaxValue);
        double down = LongestCell(to, from, shortest, int.MaxValue);
        while (rising.Count + falling.Count <= mostCells + 2)
        {
            double gap = falling[^1] - rising[^1];
            if (gap <= Rung * Math.Min(up, down))
            {
                // One cell closes the gap.
                break;
            }

            if (gap <= up + down)
            {
                // Two cells close it, and share it in proportion to their lengths.
                rising.Add(rising[^1] + (gap * up / (up + down)));
                break;
            }

            // The shorter cell is laid first, so that the two sides meet where their cells are alike.
            if (up <= down)
            {
                rising.Add(rising[^1] + up);
                up = LongestCell(rising[^1], falling[^1], shortest, Rungs(up, shortest) + MostRungs);
            }
            else
            {
                falling.Add(falling[^1] - down);
                down = LongestCell(falling[^1], rising[^1], shortest, Rungs(down, shortest) + MostRungs);
            }
        }

        falling.Reverse();
        return rising.Skip(1).Concat(falling);
    }

    /// <summary>How many rungs of the ladder a length is above the shortest.</summary>
    private static int Rungs(double length, double shortest)
    {
        int rungs = 0;
        for (double climbed = shortest; climbed < length; climbed *= Rung)
        {
            rungs++;
        }

        return rungs;
    }

    /// <summary>The length of the longest smooth cell that starts at one lag and points towards another.</summary>
    private double LongestCell(double from, double towards, double shortest, int mostRungs)
    {
        double room = Math.Abs(towards - from);
        double direction = Math.Sign(towards - from);
        double length = shortest;
        for (int rung = 0; rung < mostRungs && length < room; rung++)
        {
            double longer = Math.Min(Rung * length, room);
            if (!IsSmooth(from, from + (direction * longer)))
            {
                break;
            }

            length *= Rung;
        }

        return length;
    }

    /// <summary>Whether polynomials between two lags leave out little enough of the newest C, G, K and M.</summary>
    private bool IsSmooth(double from, double to)
    {
        Span<Pair> values = stackalloc Pair[Radau.Degree + 1];
        Span<Pair> kernels = stackalloc Pair[Radau.Degree + 1];
        double scaledLength = Math.Abs(to - from) * equations.Rate;
        double response = 0;
        for (int j = 0; j < values.Length; j++)
        {
            double lag = from + ((to - from) * Radau.Node(j));
            values[j] = frame.Newest.ValueAt(frame.Mesh, lag);

            // K and M are scaled to the sizes of C and G.
            (Matrix2 k, Matrix2 m) = values[j].Kernels(equations);
            kernels[j] = new Pair(1 / equations.KernelScale * k, 1 / (equations.Rate * equations.Rate) * m);
            response = Math.Max(response, values[j].G.Size * scaledLength);
        }

        double weight = Math.Clamp(response, LeastWeight, 1);
        double tail = Math.Max(Tail(values, weight, scaledLength), Tail(kernels, weight, scaledLength));
        int cell = frame.Mesh.Find((from + to) / 2, _now, near: 0);
        return tail <= Math.Max(allowedTail, RippleShare * _surprises[cell]);
    }

    /// <summary>
    /// What the polynomials leave out, judged by their last Legendre coefficient. That may vanish by chance, so the one
    /// before it counts too.
    /// </summary>
    private static double Tail(ReadOnlySpan<Pair> values, double weight, double scaledLength)
    {
        Pair last = Pair.Of(Pair.Combine(Radau.LastCoefficient, values));
        Pair before = Pair.Of(Pair.Combine(Radau.NextToLastCoefficient, values));
        double ofC = Math.Max(last.C.Size, before.C.Size / CoefficientRatio);
        double ofG = Math.Max(last.G.Size, before.G.Size / CoefficientRatio);
        return Math.Max(weight * ofC, scaledLength * ofG);
    }
}
