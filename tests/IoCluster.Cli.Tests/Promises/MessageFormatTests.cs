using System.IO.Hashing;
using System.Text.Json;
using IoCluster.Cluster.Protocol;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tests.Support;
using IoCluster.Sweeps.Working;
using MessagePack;

namespace IoCluster.Cli.Tests.Promises;

public class MessageFormatTests
{
    private static readonly Identity Solver = new("m", "n", 1, new Dictionary<string, string> { ["s"] = "2" }, ["c"]);

    private static readonly TaskPulse Waiting = new(new(2), 3, 0.25) { Sweep = new(8), Waits = true };

    private static readonly Run Saved = new(4, 9, Status.Ok, [0.5]) { State = [7] };

    private static readonly RunWork Runs = new([new(5, 4, 64, Saved, null), new(6, 0, 64, null, Saved)]);

    private static readonly RowWork Rows = new(Ranges.Of(new(2, 5), new(9, 10)));

    private static readonly Hello Greeting =
        new(1, "1.0", new WorkerInfo(new(2), "w", 3, 4), new Dictionary<string, int> { ["a/b"] = 5 });

    private static readonly IMessage[] Samples =
    [
        new Stored([1, 2, 3]),
        Greeting,
        new Heartbeat(new(-1), [Waiting, new(new(long.MaxValue), 0)]),
        new SentBlock(new Report(new(1), new(3), 0.5, true) { Sweep = new(8) }, 2, new byte[] { 4, 5 }),
        new Goodbye(new(1)),
        new Welcome(new(-7)),
        new Refused("no"),
        new Alive(true, [new(new(8), -2), new(default, 0)]),
        new Assign(new(new(1), Solver, new(7), Rows, AfterLoss: true)),
        new Assign(new(new(1), Solver, new(7), Runs, AfterLoss: false) { Sweep = new(8), Memory = 1L << 40 }),
        new Fetch(new(UInt128.MaxValue), 3),
        new Fetched(PointsPiece.Of(new TypedPoints(["T", "gamma"], [[1, 2]], new[] { 0.7, 1, 2 }), 0)),
        new Cancel(new(1)),
        new Acknowledged(1),
        new Farewell(),
    ];

    public static TheoryData<string> WithAFieldMissing =>
    [
        "null", "[99, []]", "[1, null]", "[1, [[1]]]", "[1, [[1], null]]", "[2, []]", "[6, [true]]", "[8, []]",
        "[7, []]", "[7, [[[1]]]]",
    ];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void Every_message_comes_back_as_it_was()
    {
        Type[] types = typeof(IMessage).Assembly.GetTypes();
        Assert.Equal(
            types.Where(type => type.IsClass && type.IsAssignableTo(typeof(IMessage))).ToHashSet(),
            [.. Samples.Select(message => message.GetType())]);
        Assert.All(Samples, AssertComesBack);
    }

    /// <summary>A worker that took another layout for its own would be neither used nor refused.</summary>
    [Fact]
    public void The_layouts_change_only_together_with_the_protocol()
    {
        byte[] all = [.. Samples.SelectMany(MessageFormat.Encode)];
        Assert.Equal((6, "E38480E0"), (MessageFormat.Protocol, Convert.ToHexString(XxHash32.Hash(all))));
    }

    [Fact]
    public void Hello_and_refused_keep_their_tags_and_bytes_so_that_any_two_versions_can_name_each_other()
    {
        static string Sent(IMessage message) =>
            $"{MessageFormat.Tag(message)} {Convert.ToHexString(MessageFormat.Encode(message))}";
        Assert.Equal("hello 01A3312E3002A177030491A3612F6205", Sent(Greeting));
        Assert.Equal("refused A26E6F", Sent(new Refused("no")));
    }

    [Fact]
    public void A_record_is_stored_as_it_is_under_the_tag_of_every_journal()
    {
        var stored = new Stored([1, 2, 3]);
        Assert.Equal("record", MessageFormat.Tag(stored));
        Assert.Equal(stored.Record, MessageFormat.Encode(stored));
    }

    [Theory]
    [MemberData(nameof(WithAFieldMissing))]
    public void A_message_that_lacks_a_field_is_refused(string json)
    {
        byte[] bytes = MessagePackSerializer.ConvertFromJson(json, cancellationToken: Cancellation);
        Assert.Throws<InvalidDataException>(() => MessageFormat.Decode("message", bytes));
    }

    [Fact]
    public void A_task_that_lacks_its_work_is_refused()
    {
        Work[] lacking = [null!, new RowWork(null!), new RunWork(null!), new RunWork([null!])];
        Assert.All(lacking, work =>
        {
            byte[] bytes = MessageFormat.Encode(new Assign(new(new(1), Solver, new(7), work, AfterLoss: false)));
            Assert.Throws<InvalidDataException>(() => MessageFormat.Decode("message", bytes));
        });
    }

    [Fact]
    public void Any_bytes_give_a_message_or_a_clear_error_in_little_memory()
    {
        var random = new Random(9);
        Assert.All(Samples, sample =>
        {
            for (int i = 0; i < 500; i++)
            {
                byte[] rubbish = Mutations.Of(MessageFormat.Encode(sample), random);
                long before = GC.GetAllocatedBytesForCurrentThread();
                Exception? error = Record.Exception(() => MessageFormat.Decode(MessageFormat.Tag(sample), rubbish));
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
