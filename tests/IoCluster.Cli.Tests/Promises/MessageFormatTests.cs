using IoCluster.Cluster.Protocol;
using IoCluster.Physics;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Cli.Tests.Promises;

public class MessageFormatTests
{
    private static readonly Dictionary<string, IMessage> Samples = new()
    {
        ["record"] = new Stored([1, 2, 3]),
        ["hello"] = new Hello(1, "1.0", new WorkerInfo(new(2), "w", 3, 4), new Dictionary<string, int> { ["a/b"] = 5 }),
        ["heartbeat"] = new Heartbeat(new(-1), [new(new(2), 3), new(new(long.MaxValue), 0)]),
        ["delivery"] = new Delivery(new(1), 2, new(3), 0.5, true, [4, 5]),
        ["goodbye"] = new Goodbye(new(1)),
        ["welcome"] = new Welcome(),
        ["refused"] = new Refused("no"),
        ["alive"] = new Alive(true),
        ["assign"] = new Assign(
            new(1),
            Identity.Of(new SolverSetup(CollocationSolver.Kind)),
            [new([3, 0.7, 1], 0, 1), new([3, 0.7, 2], 4, 64, new Part([3, 0.7, 2], 4, 9, Status.Ok, [0.5]) { State = [7] })],
            AfterLoss: true),
        ["cancel"] = new Cancel(new(1)),
        ["acknowledged"] = new Acknowledged(1),
        ["farewell"] = new Farewell(),
    };

    [Fact]
    public void Every_message_has_its_fixed_tag_and_comes_back_as_it_was()
    {
        Assert.Equal(
            typeof(IMessage).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IMessage))).ToHashSet(),
            [.. Samples.Values.Select(message => message.GetType())]);
        Assert.All(Samples, sample =>
        {
            Assert.Equal(sample.Key, MessageFormat.Tag(sample.Value));
            Assert.Equivalent(sample.Value, MessageFormat.Decode(sample.Key, MessageFormat.Encode(sample.Value)), strict: true);
        });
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
}
