using IoCluster.Models;
using IoCluster.Reports.Dashboard;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;
using IoCluster.Sweeps.Tests.Support;
using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Dashboard;

/// <summary>What the dashboard makes of a journal, against what the table makes of it.</summary>
public sealed class FollowerTests
{
    private static readonly Func<bool> Never = () => false;

    private readonly MemoryJournal _journal = new();

    [Fact]
    public void Whatever_the_order_of_records_and_pauses_each_map_has_the_rows_of_the_table()
    {
        var random = new Random(6);
        Sweep sweep = Sleepy("3,1,2,5,4", "1..12:1");
        var replay = new Replay(sweep, _journal);
        var follower = new JournalFollower(replay);
        Status[] statuses = [Status.Ok, Status.Ok, Status.Frozen, Status.Inexact, Status.Unfinished, Status.Failed];
        StoredUnit RandomRow(int step)
        {
            // Some of these are not on the grid, and many are there already.
            double[] point = [random.Next(1, 7), random.Next(0, 14)];
            Status status = statuses[random.Next(statuses.Length)];
            return new StoredUnit(point, 0, 1, status, [random.NextDouble()], $"step {step}");
        }

        bool Sometimes() => random.Next(2) == 0;
        for (int step = 0; step < 300; step++)
        {
            int count = random.Next(1, 4);
            _journal.Append(sweep.Setup, [.. Enumerable.Range(0, count).Select(_ => RandomRow(step))]);
            bool getsDamaged = random.Next(20) == 0;
            if (getsDamaged)
            {
                _journal.Records[^1][0] ^= 1;
            }

            CatchUp(replay, pause: Sometimes);
            View view = MapOf(follower, ("x_from", Numbers.Format(random.Next(12))));
            follower.Fill(view, pause: Sometimes);
            if (step % 3 == 0)
            {
                Assert.True(CatchUp(replay, Never) && follower.Fill(view, Never));
                AssertAgreesWithTable(follower, view);
            }
        }
    }

    [Fact]
    public void A_grid_of_a_billion_points_has_a_small_map_and_a_zoom_reads_only_its_own_records()
    {
        Sweep sweep = Sleepy("lin:1..1000:1000", "0..999999:1");
        for (int line = 1; line <= 1000; line++)
        {
            StoredUnit RowAt(int gamma) => new([line, gamma], 0, 1, Status.Ok, [line + gamma]);
            _journal.Append(sweep.Setup, [.. Enumerable.Range(500_000, 10).Select(RowAt)]);
        }

        var replay = new Replay(sweep, _journal);
        var follower = new JournalFollower(replay);
        CatchUp(replay, Never);
        MapSample whole = MapOf(follower).Sample;
        Assert.Equal(1_000_000_000, whole.Total);
        Assert.Equal((0, 999_999), (whole.X[0], whole.X[^1]));
        Assert.Equal((1, 1000), (whole.Y[0], whole.Y[^1]));
        Assert.InRange(whole.Points.Length, MapSample.MostPoints * 0.9, MapSample.MostPoints);

        View zoomed = MapOf(follower, ("x_from", "499999"), ("x_to", "500001"), ("y_from", "7"), ("y_to", "8"));
        follower.Fill(zoomed, Never);
        IEnumerable<double?> values = zoomed.Sample.Points.Select(point => zoomed.Rows.RowOf(point)?.Values[0]);
        Assert.Equal([null, 500_007, 500_008, null, 500_008, 500_009], values);
        Assert.Equal(2, _journal.Reads);
    }

    [Fact]
    public void A_long_list_is_thinned_evenly_and_a_zoom_has_all_its_points()
    {
        IEnumerable<double[]> listed = Enumerable.Range(1, 100_000).Select(n => new[] { 1 + (n * 1e-3), n });
        var list = new PointList(Sleepy("1", "0").Points.Frame, listed, Standard.Uncoupled);
        var follower = new JournalFollower(new Replay(Sleepy("1", "0") with { Points = list }, _journal));
        MapSample whole = MapOf(follower).Sample;
        Assert.Equal(100_000, whole.Total);
        Assert.Equal(Enumerable.Range(0, 3125).Select(n => 1.0 + (32 * n)), whole.X);
        Assert.Equal([70, 71, 72], MapOf(follower, ("x_from", "70"), ("y_to", "1.0725")).Sample.X);
    }

    [Fact]
    public void A_map_gets_coarser_until_its_rows_fit_in_memory()
    {
        Sweep sweep = Sleepy("1..50:1", "0..49:1");
        for (int n = 0; n < 2500; n++)
        {
            _journal.Append(sweep.Setup, new StoredUnit(sweep.Points.PointAt(n), 0, 1, Status.Ok, [n]));
        }

        var replay = new Replay(sweep, _journal);
        var follower = new JournalFollower(replay, mostBytes: 200_000);
        CatchUp(replay, Never);
        View view = Enumerable.Range(0, 10).Select(_ => MapOf(follower)).First(view => follower.Fill(view, Never));
        Assert.InRange(view.Rows.Bytes, 25_000, 100_000);
        Assert.All(view.Sample.Points, point => Assert.Equal(point, view.Rows.RowOf(point)?.Values[0]));
    }

    [Fact]
    public void A_full_index_stays_small_and_still_finds_every_record()
    {
        Sweep sweep = Sleepy("1", "0..999:1");
        var index = new RecordIndex(mostEntries: 16);
        long[] points = [.. Enumerable.Range(0, 1000).Select(n => (long)(n ^ 5))];
        foreach ((int place, long point) in points.Index())
        {
            index.Add(new RecordId(place + 1), [Stretch.Of(point)]);
        }

        Assert.InRange(index.Count, 8, 16);
        Assert.All(points.Index(), record =>
        {
            var wanted = new PickedPoints(sweep.Points, sweep.Setup.CreateSolver(), [record.Item]);
            RecordId[] found = [.. index.Holding(wanted, after: default)];
            Assert.Contains(new RecordId(record.Index + 1), found);
            Assert.InRange(found.Length, 1, 400);
        });
    }

    private static Sweep Sleepy(string temperatures, string gammas) =>
        Sweep.From(new Catalog([SleepySolver.Kind]), Request.Of(("T", temperatures), ("gamma", gammas)));

    private static bool CatchUp(Replay replay, Func<bool> pause) =>
        replay.CatchUp(pause, TestContext.Current.CancellationToken);

    private static View MapOf(JournalFollower follower, params (string, string)[] query) =>
        follower.Map(MapRequest.Read(Request.Of(query), follower.Axes));

    private static string Text(Row? row) => $"{row?.Status} {string.Join(' ', row?.Values ?? [])} {row?.Message}";

    private void AssertAgreesWithTable(JournalFollower follower, View view)
    {
        using var table = new SweepTable(follower.Sweep, _journal);
        Dictionary<long, Row> rows = table.Rows().ToDictionary(row => row.Index, row => row.Result);
        long[] points = view.Sample.Points;
        Assert.Equal(points.Select(rows.GetValueOrDefault).Select(Text), points.Select(view.Rows.RowOf).Select(Text));

        var notOk = rows.Where(row => row.Value.Status != Status.Ok);
        var expected = notOk.Select(row => (row.Key, row.Value.Status, row.Value.Message));
        var listed = follower.Problems.Listed.Select(item => (item.Point, item.Row.Status, item.Row.Message));
        Assert.Equal(expected.Order(), listed.Order());
        Assert.Equal(table.DamagedRecords, follower.DamagedRecords);
    }
}
