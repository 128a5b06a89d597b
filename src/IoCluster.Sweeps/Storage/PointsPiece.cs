using System.Runtime.InteropServices;
using IoCluster.Sweeps.Grids;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// A piece of a sweep's points that is small enough to be one record or one message. After the pieces with the values
/// comes a spare, which is their exclusive or. Any one piece can be made again from the others, so one damaged record
/// does not orphan the blocks that refer to these points.
/// </summary>
/// <param name="Hash">The hash of all the points.</param>
/// <param name="Names">As in <see cref="TypedPoints"/>.</param>
/// <param name="Grids">As in <see cref="TypedPoints"/>.</param>
/// <param name="ValueCount">The number of values in all pieces together.</param>
/// <param name="Number">Which piece it is, from 0.</param>
/// <param name="Values">Its share of the values.</param>
internal sealed record PointsPiece(
    PointsHash Hash, IReadOnlyList<string> Names, IReadOnlyList<int[]> Grids, int ValueCount, int Number,
    ReadOnlyMemory<double> Values) : JournalRecord
{
    /// <summary>A megabyte of values.</summary>
    private const int Length = 1 << 17;

    /// <summary>The number of the spare, which is also how many pieces come before it.</summary>
    public int Spare => SpareOf(ValueCount);

    public bool IsWellFormed
    {
        get
        {
            if (ValueCount <= 0 || Number < 0 || Number > Spare)
            {
                return false;
            }

            // The spare is as long as the first piece.
            int pieceOfSameLength = Number == Spare ? 0 : Number;
            return Values.Length == ShareOf(pieceOfSameLength, ValueCount).Length;
        }
    }

    /// <summary>The numbers of all pieces of these points, the spare included.</summary>
    public static IEnumerable<int> NumbersOf(TypedPoints points) =>
        Enumerable.Range(0, SpareOf(points.Values.Length) + 1);

    public static PointsPiece Of(TypedPoints points, int number)
    {
        int count = points.Values.Length;
        (int first, int length) = ShareOf(number, count);
        bool isSpare = number == SpareOf(count);
        ReadOnlyMemory<double> values = isSpare ? Folded(points.Values.Span) : points.Values.Slice(first, length);
        return new PointsPiece(points.Hash, points.Names, points.Grids, count, number, values);
    }

    /// <summary>The points, or null if more than one of their pieces is missing. No piece may come twice.</summary>
    public static TypedPoints? Join(IEnumerable<PointsPiece> pieces)
    {
        PointsPiece? some = null;
        double[] values = [];
        double[] spare = [];
        HashSet<int> missing = [];
        foreach (PointsPiece piece in pieces)
        {
            if (some is null)
            {
                some = piece;
                values = new double[piece.ValueCount];
                missing = [.. Enumerable.Range(0, piece.Spare)];
            }

            if (missing.Remove(piece.Number))
            {
                piece.Values.CopyTo(values.AsMemory(piece.Number * Length));
            }
            else
            {
                spare = piece.Values.ToArray();
            }
        }

        int mostMissing = spare.Length > 0 ? 1 : 0;
        if (some is null || missing.Count > mostMissing)
        {
            return null;
        }

        foreach (int number in missing)
        {
            // The missing values are still 0, so the exclusive or of the spare and all values is the missing piece.
            (int first, int length) = ShareOf(number, values.Length);
            Xor(spare, Folded(values));
            spare.AsSpan(0, length).CopyTo(values.AsSpan(first));
        }

        var points = new TypedPoints(some.Names, some.Grids, values);
        return points.Hash == some.Hash ? points : null;
    }

    private static int SpareOf(int valueCount) => (valueCount + Length - 1) / Length;

    private static (int First, int Length) ShareOf(int number, int valueCount) =>
        (number * Length, Math.Min(Length, valueCount - (number * Length)));

    /// <summary>The exclusive or of all pieces of these values.</summary>
    private static double[] Folded(ReadOnlySpan<double> values)
    {
        double[] folded = new double[Math.Min(Length, values.Length)];
        for (int first = 0; first < values.Length; first += Length)
        {
            Xor(folded, values.Slice(first, Math.Min(Length, values.Length - first)));
        }

        return folded;
    }

    private static void Xor(Span<double> target, ReadOnlySpan<double> values)
    {
        Span<long> targetBits = MemoryMarshal.Cast<double, long>(target);
        ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(values);
        for (int i = 0; i < bits.Length; i++)
        {
            targetBits[i] ^= bits[i];
        }
    }
}
