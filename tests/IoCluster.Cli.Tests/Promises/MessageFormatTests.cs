using System.Text.Json;
using IoCluster.Cluster.Protocol;
using IoCluster.Models;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tests.Support;
using IoCluster.Sweeps.Working;

namespace IoCluster.Cli.Tests.Promises;

public class MessageFormatTests
{
    private static readonly Identity Collocation = Identity.Of(new SolverSetup(CollocationSolver.Kind));

    private static readonly TaskPulse Waiting = new(new(2), 3, 0.25) { Sweep = new(8), Waits = true };

    private static readonly Dictionary<string, IMessage> Samples = new()
    {
        ["record"] = new Stored([1, 2, 3]),
        ["hello"] = new Hello(1, "1.0", new WorkerInfo(new(2), "w", 3, 4), new Dictionary<string, int> { ["a/b"] = 5 }),
        ["heartbeat"] = new Heartbeat(new(-1), [Waiting, new(new(long.MaxValue), 0)]),
        ["delivery"] = new SentBlock(new Report(new(1), new(3), 0.5, true) { Sweep = new(8) }, 2, new byte[] { 4, 5 }),
        ["goodbye"] = new Goodbye(new(1)),
        ["welcome"] = new Welcome(new(-7)),
        ["refused"] = new Refused("no"),
        ["alive"] = new Alive(true, [new(new(8), -2), new(default, 0)]),
        ["assign"] = new Assign(
            new(new(1), Collocation, new(7), new RowWork(Ranges.Of(new(2, 5), new(9, 10))), AfterLoss: true)),
        ["fetch"] = new Fetch(new(UInt128.MaxValue), 3),
        ["fetched"] = new Fetched(PointsPiece.Of(new TypedPoints(["T", "gamma"], [[1, 2]], new[] { 0.7, 1, 2 }), 0)),
        ["cancel"] = new Cancel(new(1)),
        ["acknowledged"] = new Acknowledged(1),
        ["farewell"] = new Farewell(),
    };

    [Fact]
    public void Every_message_has_its_fixed_tag_and_comes_back_as_it_was()
    {
        Type[] types = typeof(IMessage).Assembly.GetTypes();
        Assert.Equal(
            types.Where(type => type.IsClass && type.IsAssignableTo(typeof(IMessage))).ToHashSet(),
            [.. Samples.Values.Select(message => message.GetType())]);
        Assert.All(Samples, sample =>
        {
            Assert.Equal(sample.Key, MessageFormat.Tag(sample.Value));
            AssertComesBack(sample.Value);
        });
    }

    [Fact]
    public void A_task_of_runs_comes_back_with_its_states()
    {
        var saved = new Run(4, 9, Status.Ok, [0.5]) { State = [7] };
        var work = new RunWork([new(5, 4, 64, saved, null), new(6, 0, 64, null, saved with { Progress = Run.Whole })]);
        var task = new Assignment(new(1), Collocation with { Columns = [] }, new(7), work, AfterLoss: false);
        AssertComesBack(new Assign(task with { Sweep = new(8), Memory = 1L << 40 }));
    }

    [Fact]
    public void Hello_and_refused_keep_their_bytes_so_that_any_two_versions_can_name_each_other()
    {
        Assert.Equal("01A3312E3002A177030491A3612F6205", Convert.ToHexString(MessageFormat.Encode(Samples["hello"])));
        Assert.Equal("A26E6F", Convert.ToHexString(MessageFormat.Encode(Samples["refused"])));
    }

    [Fact]
    public void Any_bytes_give_a_message_or_a_clear_error_in_little_memory()
    {
        var random = new Random(9);
        Assert.All(Samples, sample =>
        {
            for (int i = 0; i < 500; i++)
            {
                byte[] rubbish = Mutations.Of(MessageFormat.Encode(sample.Value), random);
                long before = GC.GetAllocatedBytesForCurrentThread();
                Exception? error = Record.Exception(() => MessageFormat.Decode(sample.Key, rubbish));
                Assert.True(error is null or InvalidDataException, $"{Convert.ToHexString(rubbish)}: {error}");
                Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
            }
        });
    }

    private static void AssertComesBack(IMessage message)
    {
        IMessage back = MessageFormat.Decode(MessageFormat.Tag(message), MessageFormat.Encode(message));
        Assert.Equal(Text(message), Text(back));
        Assert.Equal(Text((message as Assign)?.Assignment.Work), Text((back as Assign)?.Assignment.Work));
    }

    /// <summary>JSON shows every property, also those of memory, which an equality would not look into.</summary>
    private static string Text(object? value) => JsonSerializer.Serialize(value);
}
