using IoCluster.Models;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tests.Scheduling;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Storage;

/// <summary>What a later release may do to a solver, and what becomes of the results of an earlier one.</summary>
public sealed class GrowthTests : IDisposable
{
    private static readonly Axis Copies = new("copies", "", new(2, 8, Whole: true)) { WhenAbsent = "2" };

    private static readonly Setting Start =
        Setting.Choice("start", "", "tempered", "planted") with { Default = "tempered", WhenAbsent = "planted" };

    private static readonly SolverKind Rows = Toys.Instant.Kind;
    private static readonly SolverKind Runs = Toys.Staged.Kind;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void An_added_axis_finds_the_earlier_results_at_its_absent_value_and_is_a_column_only_when_given()
    {
        MemoryJournal journal = new MemoryJournal().Fill(Toys.Sweep(("T", "1,2"), ("gamma", "1")));
        SolverKind later = Rows with { Axes = [.. Rows.Axes, Copies] };
        Sweep without = Toys.SweepOf(later, ("T", "1,2"), ("gamma", "1"));
        Sweep with = Toys.SweepOf(later, ("T", "1,2"), ("gamma", "1"), ("copies", "3,2"));
        Sweep listed = Toys.SweepOf(later, ("points", _scratch.Write("points.csv", "T,gamma\n2,1\n")));

        Assert.Equal(["p", "T", "epsilon", "gamma"], without.Points.Columns.Select(column => column.Name));
        IEnumerable<double[]> found = journal.RowsOf(without).Select(row => without.Points.PointAt(row.Index));
        Assert.Equal([[3, 1, 1, 2], [3, 2, 1, 2]], found);
        Assert.Equal("copies", with.Points.Columns[^1].Name);
        Assert.Equal([(2, 2), (2, 2)], journal.RowsOf(with).Select(row => (row.Coordinates[^1], row.Result.Values[1])));
        Assert.Equal(4, Assert.Single(journal.RowsOf(listed)).Coordinates.Length);

        // What is computed at another value never passes for the absent one.
        Sweep ofThree = Toys.SweepOf(later, ("T", "1"), ("gamma", "1"), ("copies", "3"));
        Assert.Empty(new MemoryJournal().Fill(ofThree).RowsOf(without));
    }

    [Fact]
    public void An_added_setting_has_its_absent_value_in_earlier_results_and_folders_and_its_default_in_a_new_request()
    {
        Sweep earlier = Toys.Sweep(("T", "1"));
        MemoryJournal journal = new MemoryJournal().Fill(earlier);
        var later = new Catalog([Rows with { Settings = [.. Rows.Settings, Start] }]);
        Request FileOf(Sweep sweep) => SweepFile.Parse(sweep.FileText, "", Sweep.Keys(later));
        Sweep Stored(Sweep sweep) => Sweep.From(later, Sweep.AsStored(later, FileOf(sweep)));
        Sweep asked = Sweep.From(later, Request.Of(("T", "1")));

        Assert.Empty(journal.RowsOf(asked));
        Assert.Equal("made with start planted, not tempered", Identity.Of(earlier.Setup).DifferenceFrom(asked.Setup));
        Assert.Single(journal.RowsOf(Stored(earlier)));
        Assert.Equal("planted", Identity.Of(earlier.Setup).SetupIn(later)?.Text(Start));
        Assert.Equal("planted", Stored(Stored(earlier)).Setup.Text(Start));
        Assert.Equal("tempered", Stored(Stored(asked)).Setup.Text(Start));
    }

    [Fact]
    public void A_saved_state_keeps_its_name_when_parameters_are_added()
    {
        SolverKind later = Runs with { Axes = [Copies, .. Runs.Axes], Settings = [.. Runs.Settings, Start] };
        SolverSetup With(string start) => new(later, new Dictionary<string, string> { ["start"] = start });
        string Name(string start, double copies) => SavedRun.NameOf(With(start), [copies, 5, 1], 0, isStart: false);
        string earlier = SavedRun.NameOf(new SolverSetup(Runs), [5, 1], 0, isStart: false);

        Assert.Equal(earlier, Name("planted", 2));
        string ofStart = SavedRun.NameOf(new SolverSetup(Runs), [5, 1], 0, isStart: true);
        Assert.Distinct([earlier, Name("tempered", 2), Name("planted", 3), ofStart]);
    }

    [Theory]
    [InlineData("instant")]
    [InlineData("staged")]
    public void A_revision_computes_again_only_the_points_that_it_corrects_and_says_why(string model)
    {
        (string, string)[] options = [("model", model), ("T", "2,5"), ("gamma", "0..3:1")];
        var earlier = new LedgerRig(Toys.Sweep(options));
        earlier.Finish([earlier.Join()]);
        int stored = earlier.Journal.Units.Count();
        SolverKind mended = earlier.Sweep.Setup.Kind with
        {
            Revision = 3,
            Corrections =
            [
                new(2, "large gamma was wrong", _ => point => point[^1] == 3),
                new(3, "so was 1", _ => point => point[^1] == 1),
            ],
        };

        var later = new LedgerRig(Toys.SweepOf(mended, options), earlier.Journal);
        Assert.Equal([0, 2, 0, 2], later.Rows.Select(row => row.Coordinates[^1]));
        Assert.Contains(later.Replay.Outdated(), outdated =>
            outdated.Reason.EndsWith("revision 2 corrects (large gamma was wrong)", StringComparison.Ordinal));
        LedgerRig.Worker worker = later.Join();
        Assert.DoesNotContain(worker.Held, task => task.Work is Working.RunWork { Orders: [{ From: not null }, ..] });
        later.Finish([worker]);

        Assert.Equal([1, 3], later.Journal.Units.Skip(stored).Select(unit => unit.Point[^1]).Distinct().Order());
        Assert.Equal(8, later.Book.Tally.Counts[Status.Ok]);
        Assert.Empty(earlier.Journal.RowsOf(Toys.SweepOf(mended with { Revision = 4 }, options)));
    }

    [Fact]
    public void A_baseline_may_fix_several_axes_wherever_they_are()
    {
        Axis end = Standard.Gamma with { Name = "gamma-end" };
        Axis[] axes = [Standard.Gamma, Standard.Temperature, end];
        var baseline = new Baseline((Standard.Gamma, 0), (end, 0));
        foreach (double[] ends in new double[][] { [1, 0, 2], [1, 2] })
        {
            GridAxis[] values = [new(axes[0], [5, 0]), new(axes[1], [1, 2, 3]), new(end, ends)];
            var grid = new Grid(Frame.Of(axes, axes.Select(axis => axis.Name)), values, baseline);

            Assert.Equal(ends.Contains(0) ? 0 : 3, grid.Hidden);
            double[] BaselineOf(long row) => grid.PointAt(grid.BaselineOf(row));
            Assert.All(grid.Rows.Numbers(), row => Assert.Equal([0, grid.PointAt(row)[1], 0], BaselineOf(row)));
            Assert.All(grid.BaselinesOf(grid.Rows), point => Assert.Equal(
                grid.Rows.Numbers().Where(row => grid.BaselineOf(row) == point),
                grid.RowsMeasuredFrom(point).SelectMany(rows => rows.Numbers())));
        }
    }
}
