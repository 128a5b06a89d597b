using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tests.Support;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Tests.Storage;

/// <summary>Blocks that make no sense, as a broken worker might send them. None may reach a table.</summary>
public class MalformedBlockTests
{
    private static readonly Sweep ThreeRows = Toys.Sweep(("T", "1"), ("gamma", "0,1,2"));
    private static readonly BlockHead Head = Bench.For(ThreeRows, "lab7").Head;
    private static readonly Segment AllThree = new(Position: 0, new Stretch(0, 3), Status.Ok, "");

    [Fact]
    public void A_block_with_one_wrong_bit_in_a_value_is_refused()
    {
        byte[] bytes = BlockOf(AllThree, 3).Bytes.ToArray();
        Assert.NotNull(RecordFormat.DecodeBlock(bytes));

        bytes[^1] ^= 1;

        Assert.Null(RecordFormat.DecodeBlock(bytes));
    }

    [Theory]
    [InlineData(new[] { 2 })]
    [InlineData(new[] { 4 })]
    [InlineData(new[] { 3, 3 })]
    [InlineData(new int[0])]
    public void Columns_that_do_not_fit_the_rows_or_the_head_are_refused(int[] columnLengths) =>
        Assert.Null(RecordFormat.DecodeBlock(BlockOf(AllThree, columnLengths).Bytes));

    [Fact]
    public void An_unknown_status_is_refused() =>
        Assert.Null(RecordFormat.DecodeBlock(BlockOf(AllThree with { Status = (Status)99 }, 3).Bytes));

    [Fact]
    public void A_point_with_a_negative_number_is_refused() =>
        Assert.Null(RecordFormat.DecodeBlock(BlockOf(AllThree with { Points = new Stretch(-1, 2) }, 3).Bytes));

    [Fact]
    public void A_run_with_an_unknown_role_is_refused()
    {
        BlockHead head = Bench.For(Toys.Sweep(("model", "staged"), ("T", "1")), "lab7").Head;
        var entry = new RunEntry(Point: 0, new Run(0, 1, Status.Ok, [1]), RunRole.Start);

        Assert.NotNull(RecordFormat.DecodeBlock(new RunBlock(head, [entry]).Bytes));
        Assert.Null(RecordFormat.DecodeBlock(new RunBlock(head, [entry with { Role = (RunRole)3 }]).Bytes));
    }

    [Fact]
    public void Rows_beyond_the_last_point_are_left_out()
    {
        Segment[] placed = Place(BlockOf(AllThree with { Points = new Stretch(1, 4) }, 3));

        Assert.Equal(new Stretch(1, 3), Assert.Single(placed).Points);
    }

    [Fact]
    public void Rows_with_other_columns_are_not_used()
    {
        BlockHead other = Head with { Identity = Head.Identity with { Columns = ["energy"] } };

        Assert.Single(Place(BlockOf(AllThree, 3)));
        Assert.Empty(Place(new RowBlock(other, [AllThree], [new byte[sizeof(double)]])));
    }

    [Fact]
    public void Points_that_do_not_match_their_hash_are_lost()
    {
        PointsPiece piece = PointsPiece.Of(ThreeRows.Points.Typed, 0);
        double[] values = piece.Values.ToArray();
        values[^1]++;

        Assert.NotNull(PointsPiece.Join([piece]));
        Assert.Null(PointsPiece.Join([piece with { Values = values }]));
    }

    /// <summary>A block of one segment, with so many values in each of its columns.</summary>
    private static RowBlock BlockOf(Segment segment, params int[] columnLengths) =>
        new(Head, [segment], [.. columnLengths.Select(length => new byte[length * sizeof(double)])]);

    private static Segment[] Place(Block block) =>
        new Placer(ThreeRows, new MemoryJournal()).Place(StoredBlock.Whole(block, DateTimeOffset.UnixEpoch));
}
