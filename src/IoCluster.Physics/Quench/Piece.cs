namespace IoCluster.Physics.Quench;

/// <summary>The curves of a quench, in the order in which a <see cref="Piece"/> holds them.</summary>
internal enum Curve
{
    Energy1,
    Energy2,
    Mu1,
    Mu2,
    Overlap,
    C11,
    C12,
    C21,
    C22,
    Chi11,
}

/// <summary>The curves over a stretch of time, as polynomials.</summary>
/// <param name="Start">The first time.</param>
/// <param name="End">The last time.</param>
/// <param name="Values">Curve after curve, each at the 8 Gauss nodes.</param>
/// <param name="EnergyError">The error of the energies anywhere on the stretch.</param>
internal sealed record Piece(double Start, double End, double[] Values, double EnergyError = 0)
{
    public static readonly Curve[] Curves = Enum.GetValues<Curve>();

    public double Length => End - Start;

    public Span<double> this[Curve curve] => Values.AsSpan((int)curve * Gauss.Count, Gauss.Count);

    public static Piece Zero(double start, double end) => new(start, end, new double[Curves.Length * Gauss.Count]);

    /// <summary>The piece with these readings at its nodes.</summary>
    public static Piece Of(double start, double end, ReadOnlySpan<QuenchReading> readings)
    {
        Piece piece = Zero(start, end);
        for (int j = 0; j < Gauss.Count; j++)
        {
            QuenchReading r = readings[j];
            ReadOnlySpan<double> values =
                [r.Energy1, r.Energy2, r.Mu1, r.Mu2, r.Overlap, r.C11, r.C12, r.C21, r.C22, r.Chi11];
            foreach (Curve curve in Curves)
            {
                piece[curve][j] = values[(int)curve];
            }
        }

        return piece;
    }

    /// <summary>The piece through the readings that a function gives at its nodes.</summary>
    public static Piece Of(double start, double end, Func<double, QuenchReading> readingAt)
    {
        var readings = new QuenchReading[Gauss.Count];
        for (int j = 0; j < Gauss.Count; j++)
        {
            readings[j] = readingAt(start + ((end - start) * Gauss.Node(j)));
        }

        return Of(start, end, readings);
    }

    public static Piece Read(BinaryReader reader)
    {
        Piece piece = Zero(start: reader.ReadDouble(), end: reader.ReadDouble());
        reader.ReadDoubles(piece.Values);
        return piece with { EnergyError = reader.ReadDouble() };
    }

    public double Node(int j) => Start + (Length * Gauss.Node(j));

    public double At(Curve curve, double time) => Gauss.Rule.Interpolate(this[curve], (time - Start) / Length);

    /// <summary>The mean of the two copies' energies.</summary>
    public double EnergyAt(double time) => (At(Curve.Energy1, time) + At(Curve.Energy2, time)) / 2;

    public QuenchReading At(double time) => new(
        time,
        At(Curve.Energy1, time),
        At(Curve.Energy2, time),
        At(Curve.Mu1, time),
        At(Curve.Mu2, time),
        At(Curve.Overlap, time),
        At(Curve.C11, time),
        At(Curve.C12, time),
        At(Curve.C21, time),
        At(Curve.C22, time),
        At(Curve.Chi11, time),
        EnergyError);

    /// <summary>This piece without what it has before a time.</summary>
    public Piece From(double time)
    {
        if (time <= Start)
        {
            return this;
        }

        return Of(time, End, At);
    }

    /// <summary>
    /// The most by which an energy at one of this piece's nodes differs from that of a second solution.
    /// </summary>
    public double EnergyDistanceTo(IReadOnlyList<Piece> second)
    {
        double distance = 0;
        for (int j = 0; j < Gauss.Count; j++)
        {
            double time = Node(j);
            Piece other = second.FirstOrDefault(piece => time <= piece.End) ?? second[^1];
            distance = Math.Max(distance, Math.Abs(this[Curve.Energy1][j] - other.At(Curve.Energy1, time)));
            distance = Math.Max(distance, Math.Abs(this[Curve.Energy2][j] - other.At(Curve.Energy2, time)));
        }

        return distance;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Start);
        writer.Write(End);
        writer.WriteDoubles(Values);
        writer.Write(EnergyError);
    }
}
