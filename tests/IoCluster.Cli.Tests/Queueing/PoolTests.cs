using System.Collections.Concurrent;
using IoCluster.Cluster.Protocol;
using IoCluster.Cluster.Working;
using IoCluster.Models;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;

namespace IoCluster.Cli.Tests.Queueing;

/// <summary>How one worker shares its real threads and its memory among sweeps.</summary>
public sealed class PoolTests : IDisposable
{
    private const long Memory = 100;

    private static readonly Sweep Any = Sweep.From(BuiltIn.Catalog, Request.Of(("T", "1")));
    private static readonly Standing First = new(new(1), 0);
    private static readonly Standing Equal = new(new(2), 0);
    private static readonly Standing Urgent = new(new(3), 1);

    private readonly ComputePool _pool = new(BuiltIn.Catalog, "lab7", threads: 1, Memory);
    private readonly ConcurrentQueue<SentBlock> _sent = [];
    private int _tasks;

    public PoolTests()
    {
        _pool.Offer(Any.Points.Typed);
        _pool.BlockReady += _sent.Enqueue;
    }

    public void Dispose() => _pool.Dispose();

    [Fact]
    public async Task A_task_pauses_for_another_sweeps_turn_and_goes_on_where_it_was()
    {
        _pool.Follow([First, Equal]);
        Endless first = await StartAsync(First, memory: 50);
        Endless second = Add(Equal, memory: 50);
        Assert.Equal(0, second.Steps);

        _pool.Follow([Equal, First]);
        await second.AdvancesAsync();
        long pausedAt = first.Steps;
        await second.AdvancesAsync();
        Assert.Equal(pausedAt, first.Steps);
        Assert.Equal([true, false], _pool.Held().Select(task => task.Waits));

        _pool.Follow([First, Equal]);
        await first.AdvancesAsync();
        Assert.Empty(_sent);
    }

    [Fact]
    public async Task Where_memory_is_short_a_lower_priority_ends_at_once()
    {
        _pool.Follow([Urgent, First]);
        Endless first = await StartAsync(First, memory: 60);

        await StartAsync(Urgent, memory: 60);

        Assert.True(first.HasEnded);
        Assert.Equal(First.Sweep, Assert.Single(_sent).Report.Sweep);
    }

    [Fact]
    public async Task Where_memory_is_short_an_equal_priority_goes_on_until_it_has_saved()
    {
        _pool.Follow([Equal, First]);
        Endless first = await StartAsync(First, memory: 60);
        Endless second = Add(Equal, memory: 60);
        await first.AdvancesAsync();
        Assert.Equal(0, second.Steps);

        first.Saves = true;
        await second.AdvancesAsync();

        Assert.Equal([false, true], _sent.Select(sent => sent.Report.Ends));
    }

    [Fact]
    public async Task A_cancelled_task_sends_its_last_block_whether_it_has_paused_or_not_begun()
    {
        _pool.Follow([Urgent, First, Equal]);
        await StartAsync(First, memory: 0);
        Endless urgent = await StartAsync(Urgent, memory: 0);
        Endless queued = Add(Equal, memory: 0);

        _pool.Cancel(new LeaseId(1));
        _pool.Cancel(new LeaseId(3));

        await Wait.UntilAsync(() => _sent.Count(sent => sent.Report.Ends) == 2, "two last blocks");
        await urgent.AdvancesAsync();
        Assert.Equal(0, queued.Steps);
        Assert.Equal([Urgent.Sweep], _pool.Held().Select(task => task.Sweep));
    }

    private async Task<Endless> StartAsync(Standing sweep, long memory)
    {
        Endless work = Add(sweep, memory);
        await work.AdvancesAsync();
        return work;
    }

    private Endless Add(Standing sweep, long memory)
    {
        var work = new Endless();
        PointsHash points = Any.Points.Typed.Hash;
        var task = new Assignment(new LeaseId(++_tasks), Identity.Of(Any.Setup), points, work, AfterLoss: false);
        _pool.Add(task with { Sweep = sweep.Sweep, Memory = memory });
        return work;
    }

    /// <summary>It takes steps until it is stopped, and saves when it is told to.</summary>
    private sealed record Endless : Work
    {
        private long _steps;

        public override int Count => 1;

        public long Steps => Interlocked.Read(ref _steps);

        public bool Saves { get; set; }

        public bool HasEnded { get; private set; }

        public Task AdvancesAsync()
        {
            long before = Steps;
            return Wait.UntilAsync(() => Steps > before + 2, "a task to advance");
        }

        public override Block Compute(Bench bench, ITaskHost host)
        {
            while (!host.IsStopped)
            {
                Interlocked.Increment(ref _steps);
                Thread.Sleep(1);
                if (Saves)
                {
                    host.Save(Nothing(bench.Head));
                }

                try
                {
                    host.Pulse();
                }
                catch (OperationCanceledException)
                {
                    break;
                }
            }

            HasEnded = true;
            return Nothing(bench.Head);
        }

        public override Block Nothing(BlockHead head) => new RunBlock(head, []);

        public override Block Fail(BlockHead head, int place, string why) => throw new InvalidOperationException(why);
    }
}
