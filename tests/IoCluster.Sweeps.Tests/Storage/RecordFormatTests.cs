using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Storage;

public class RecordFormatTests
{
    private static readonly SolverSetup Setup = new(Toys.Instant.Kind);

    private static readonly StoredUnit[] Rows =
    [
        new([3, 0.613, -2.4], 0, 1, Status.Frozen, [double.PositiveInfinity]),
        new([3, 0.613, 0], 0, 1, Status.Ok, [5e-324]),
        new([4, 1, 0], 0, 1, Status.Unfinished, [double.NaN], "so far, im Büro"),
    ];

    private static readonly Run Sample =
        new(7, 1L << 40, Status.Unfinished, [0.5, double.NaN], "so far") { State = [1, 2, 3] };

    private static readonly DateTimeOffset SomeTime = DateTimeOffset.FromUnixTimeSeconds(1_800_000_000);

    private static readonly JournalRecord[] Samples =
    [
        new SweepStarted("T = 1\n", new Provenance("1.0.0+abc", "büro", SomeTime)),
        StoredUnit.BlockOf(Setup, Rows),
        StoredUnit.BlockOf(
            new SolverSetup(Toys.Staged.Kind), new StoredUnit([1, 2], 7, 1L << 40, Status.Ok, [0.5], "fine")),
        PointsPiece.Of(Toys.Sweep(("epsilon", "0.1,0.2"), ("gamma", "1,2")).Points.Typed, 0),
        new SavedRun("staged/samples T=1 run 7", 3, Sample),
    ];

    [Fact]
    public void Each_record_comes_back_as_it_was()
    {
        IEnumerable<byte[]> encoded = Samples.Select(RecordFormat.Encode);
        Assert.All(encoded, bytes => Assert.Equal(bytes, RecordFormat.Encode(RecordFormat.Decode(bytes))));
        Assert.Equal(Samples[0], RecordFormat.Decode(RecordFormat.Encode(Samples[0])));
        Assert.Equivalent(Rows, new MemoryJournal().Append(Samples[1]).Units.ToArray(), strict: true);
        Assert.Equivalent(Samples[4], RecordFormat.Decode(RecordFormat.Encode(Samples[4])), strict: true);
    }

    [Fact]
    public void A_block_holds_no_coordinates_and_a_constant_column_is_one_value()
    {
        static int Bytes(string limit)
        {
            Sweep sweep = Toys.Sweep(("T", "1,2"), ("gamma", "0..4999:1"), ("t-max", limit));
            return new MemoryJournal().Fill(sweep).Records[^1].Length;
        }

        Assert.InRange(Bytes("100"), 8 * 10_000, (8 * 10_000) + 300);
        Assert.InRange(Bytes("1e-12"), 1, 300);
    }

    [Fact]
    public void Every_flipped_bit_and_every_cut_is_noticed() => Assert.All(Samples.Select(RecordFormat.Encode), bytes =>
    {
        for (int bit = 0; bit < 8 * bytes.Length; bit++)
        {
            byte[] flipped = [.. bytes];
            flipped[bit / 8] ^= (byte)(1 << (bit % 8));

            Assert.IsType<DamagedRecord>(RecordFormat.Decode(flipped));
            Assert.IsType<DamagedRecord>(RecordFormat.Decode(bytes.AsMemory(0, bit / 8)));
        }
    });

    [Fact]
    public void A_newer_format_is_refused_naming_both_versions()
    {
        byte[] bytes = RecordFormat.Encode(Samples[1]);
        bytes[8] = 9;

        string message = Assert.Throws<InputException>(() => RecordFormat.Decode(RecordFormat.Seal(bytes))).Message;
        Assert.Contains("format version 9", message);
        Assert.Contains("up to version 2", message);
    }

    [Fact]
    public void Rubbish_under_a_right_checksum_is_read_or_rejected_in_little_memory()
    {
        var random = new Random(4);
        var placer = new Placer(Toys.Sweep(("T", "0.613"), ("gamma", "0,-2.4")), new MemoryJournal());
        for (int i = 0; i < 20_000; i++)
        {
            byte[] bytes = RecordFormat.Encode(Samples[i % Samples.Length]);
            byte[] rubbish = RecordFormat.Seal([.. bytes[..9], .. Mutations.Of(bytes[9..], random)]);
            long before = GC.GetAllocatedBytesForCurrentThread();

            JournalRecord record = RecordFormat.Decode(rubbish);
            foreach (Segment segment in placer.Read(new RecordId(i), record))
            {
                Assert.Single(((StoredBlock)record).Block.RowAt(segment.Position).Values);
            }

            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
        }
    }

    [Fact]
    public void Results_are_used_only_under_the_same_solver_revision_and_settings()
    {
        Identity identity = Identity.Of(Setup);

        Assert.Null(identity.DifferenceFrom(Setup));
        Assert.Contains("revision 0", (identity with { Revision = 0 }).DifferenceFrom(Setup));
        Assert.Contains("instant/other", (identity with { Method = "other" }).DifferenceFrom(Setup));
        SolverSetup limited = Toys.Sweep(("T", "1"), ("t-max", "5.0")).Setup;
        Assert.Equal("made with t-max none, not 5", identity.DifferenceFrom(limited));
        Identity ofLaterRelease = identity with { Settings = new Dictionary<string, string> { ["later"] = "1" } };
        Assert.Contains("later 1", ofLaterRelease.DifferenceFrom(Setup));
    }

    [Theory]
    [InlineData(10)]
    [InlineData(300_000)]
    public void Points_are_made_again_from_their_pieces_with_any_one_of_them_missing(int values)
    {
        var random = new Random(values);
        double[] numbers = [.. Enumerable.Range(0, values).Select(_ => random.NextDouble())];
        var points = new TypedPoints(["T", "gamma"], [], numbers);
        PointsPiece[] pieces = [.. PointsPiece.NumbersOf(points).Select(number => PointsPiece.Of(points, number))];

        TypedPoints? Without(PointsPiece lost) => PointsPiece.Join(pieces.Where(piece => piece != lost));
        Assert.All(pieces, lost => Assert.True(Without(lost)?.Values.Span.SequenceEqual(numbers)));
        Assert.Null(PointsPiece.Join(pieces.Skip(2)));
    }
}
