using IoCluster.Models;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Scheduling;

/// <summary>The progress and the rate that the terminal, <c>status</c> and the dashboard all show.</summary>
public sealed class ProgressTests
{
    private readonly MemoryJournal _journal = new();
    private readonly Pace _pace = new();

    [Fact]
    public void The_progress_of_a_refinement_never_falls_and_is_the_same_for_every_reader()
    {
        Sweep sweep = SweepOf(("T", "0.65,1"), ("gamma", "0,3"), ("refine", "0.02"), ("tolerance", "1e-4"));
        var course = new Course(sweep, _journal);
        List<double> seen = [];
        while (course.Verdict is null)
        {
            MemoryJournal round = new MemoryJournal().Fill(course.Book.Sweep, blockLength: 20);
            foreach (byte[] record in round.Records)
            {
                _journal.Records.Add(record);
                seen.Add(StatusOf(course).Progress);
            }

            Assert.Equal(seen[^1], StatusOf(new Course(sweep, _journal)).Progress);
        }

        Assert.InRange(course.Round, 4, 20);
        Assert.Equal(seen.Order(), seen);
        Assert.Equal(1, seen[^1]);
        Assert.InRange(seen[seen.Count / 2], 0.2, 0.99);
    }

    [Fact]
    public void A_retry_counts_only_what_it_computes_again()
    {
        Sweep sweep = SweepOf(("T", "1"), ("gamma", "0..99:1"));
        double[] values = new double[sweep.Setup.CreateSolver().StoredColumns.Count];
        StoredUnit RowAt(long point, Status status) => new(sweep.Points.PointAt(point), 0, 1, status, values);
        void Store(Stretch points, Status status) =>
            _journal.Append(sweep.Setup, points.Numbers().Select(point => RowAt(point, status)));

        Store(new Stretch(0, 96), Status.Ok);
        Assert.Equal(0.96, StatusOf(new Course(sweep, _journal, retry: true)).Progress);

        Store(new Stretch(96, 100), Status.Failed);
        var retry = new Course(sweep, _journal, retry: true);
        Assert.Equal(0, StatusOf(retry).Progress);
        Store(new Stretch(96, 97), Status.Ok);
        Assert.Equal(0.25, StatusOf(retry).Progress);
        Store(new Stretch(97, 100), Status.Failed);
        Assert.Equal(1, StatusOf(retry).Progress);
    }

    [Fact]
    public void Time_without_workers_does_not_count_and_nor_does_the_speed_of_those_who_left()
    {
        _pace.Measure(Running(done: 10, threads: 1), seconds: 1);
        Assert.Equal(10, _pace.Measure(Running(done: 20, threads: 1), seconds: 2));
        Assert.Null(_pace.Measure(Running(done: 20, threads: 0) with { Waiting = "waiting for workers" }, seconds: 3));
        Assert.Null(_pace.Measure(Running(done: 20, threads: 1), seconds: 3600));
        _pace.Measure(Running(done: 22, threads: 1), seconds: 3601);
        Assert.Equal(2, _pace.Measure(Running(done: 24, threads: 1), seconds: 3602));
    }

    [Fact]
    public void A_worker_that_joins_shows_at_once_and_a_new_round_keeps_the_rate()
    {
        _pace.Measure(Running(done: 1, threads: 1), seconds: 100);
        Assert.Equal(0.01, _pace.Measure(Running(done: 2, threads: 1), seconds: 200));
        Assert.Equal(0.04, _pace.Measure(Running(done: 2, threads: 4), seconds: 200));

        // The round begins with 500 units that are stored already, and its workers take a while to come back.
        _pace.BeginRound(Running(done: 500, threads: 0));
        Assert.Null(_pace.Measure(Running(done: 500, threads: 0), seconds: 200));
        Assert.Equal(0.04, _pace.Measure(Running(done: 500, threads: 4), seconds: 250));

        // Two units keep only two threads busy.
        _pace.BeginRound(Running(done: 998, threads: 4));
        Assert.Equal(0.02, _pace.Measure(Running(done: 998, threads: 4), seconds: 250));
    }

    private static Sweep SweepOf(params (string, string)[] options) => Sweep.From(BuiltIn.Catalog, Request.Of(options));

    private static SweepStatus StatusOf(Course course)
    {
        course.CatchUp(cancellation: TestContext.Current.CancellationToken);
        return course.Status();
    }

    private static SweepStatus Running(long done, int threads)
    {
        var worker = new WorkerStatus("lab7", Math.Max(1, threads), 0, Connected: threads > 0, 0, 0, SetAside: null);
        return new SweepStatus(SweepStatus.Running, 1000, done, new Dictionary<string, long>(), 1000, done, [worker]);
    }
}
