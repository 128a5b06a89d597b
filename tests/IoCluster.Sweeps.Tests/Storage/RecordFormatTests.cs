using IoCluster.Physics;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Storage;

public class RecordFormatTests
{
    private static readonly SolverSetup Setup = new(Toys.Instant.Kind);

    private static readonly Block Sample = new(
        Identity.Of(Setup),
        new Provenance("1.0.0+abc", "büro", DateTimeOffset.FromUnixTimeSeconds(1_800_000_000)),
        [
            new Part([3, 0.613, -2.4], 0, 1, Status.Frozen, [double.PositiveInfinity, double.NaN, 5e-324]),
            new Part([4, 1, 0], 7, 1L << 40, Status.Unfinished, [], "so far") { State = [1, 2, 3] },
        ]);

    [Fact]
    public void Each_record_comes_back_as_it_was()
    {
        var started = new SweepStarted("T = 1\n", Sample.Provenance);
        Assert.Equal(started, RecordFormat.Decode(RecordFormat.Encode(started)));
        Assert.Equivalent(Sample, RecordFormat.Decode(RecordFormat.Encode(Sample)), strict: true);
    }

    [Fact]
    public void Every_flipped_bit_and_every_cut_is_noticed()
    {
        byte[] bytes = RecordFormat.Encode(Sample);
        for (int bit = 0; bit < 8 * bytes.Length; bit++)
        {
            byte[] flipped = [.. bytes];
            flipped[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.IsType<DamagedRecord>(RecordFormat.Decode(flipped));
            Assert.IsType<DamagedRecord>(RecordFormat.Decode(bytes.AsMemory(0, bit / 8)));
        }
    }

    [Fact]
    public void A_newer_format_is_refused_naming_both_versions()
    {
        byte[] bytes = RecordFormat.Encode(Sample);
        bytes[8] = 9;
        string message = Assert.Throws<InputException>(() => RecordFormat.Decode(RecordFormat.Seal(bytes))).Message;
        Assert.Contains("format version 9", message);
        Assert.Contains("up to version 1", message);
    }

    [Fact]
    public void Rubbish_under_a_right_checksum_is_read_or_rejected_in_little_memory()
    {
        var random = new Random(4);
        byte[] bytes = RecordFormat.Encode(Sample);
        for (int i = 0; i < 10_000; i++)
        {
            byte[] rubbish = RecordFormat.Seal([.. bytes[..9], .. Mutations.Of(bytes[9..], random)]);
            long before = GC.GetAllocatedBytesForCurrentThread();
            Assert.NotNull(RecordFormat.Decode(rubbish));
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
        }
    }

    [Fact]
    public void Results_are_used_only_under_the_same_solver_revision_and_settings()
    {
        Identity identity = Sample.Identity;
        Assert.Null(identity.DifferenceFrom(Setup));
        Assert.Contains("revision 0", (identity with { Revision = 0 }).DifferenceFrom(Setup));
        Assert.Contains("instant/other", (identity with { Method = "other" }).DifferenceFrom(Setup));
        Assert.Equal("made with t-max none, not 5", identity.DifferenceFrom(Toys.Sweep(("T", "1"), ("t-max", "5.0")).Setup));
        Assert.Contains(
            "later 1", (identity with { Settings = new Dictionary<string, string> { ["later"] = "1" } }).DifferenceFrom(Setup));
    }

    [Fact]
    public void A_setting_that_earlier_results_lack_counts_as_its_default()
    {
        Identity earlier = Sample.Identity with { Settings = new Dictionary<string, string>() };
        Assert.Null(earlier.DifferenceFrom(Setup));
        Assert.NotNull(earlier.DifferenceFrom(Toys.Sweep(("T", "1"), ("threshold", "0.5")).Setup));
    }
}
