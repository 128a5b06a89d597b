using System.Text;
using IoCluster.Cluster.Lending;
using IoCluster.Cluster.Membership;
using IoCluster.Cluster.Postgres;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Cli.Tests.Cluster;

/// <summary>Damaged text gives a sound value or a refusal, and never another exception or a large allocation.</summary>
public sealed class FuzzTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public void Lengths_of_time() => Fuzz(3000, ["90s", "1h30m", " 1.5 hours", "2d"], Durations.Parse, time =>
        Assert.InRange(time, TimeSpan.FromSeconds(1), TimeSpan.FromDays(3650)));

    [Fact]
    public void Hours_of_the_day() => Fuzz(3000, ["19:00-07:00", "12-13, 19-7", "9.30-24"], Hours.Parse, hours =>
    {
        Assert.Equal(hours.ToString(), Hours.Parse(hours.ToString()).ToString());
        Assert.Contains(Enumerable.Range(0, 24 * 60), minute => hours.Include(new TimeOnly(minute / 60, minute % 60)));
    });

    [Fact]
    public void Amounts_of_memory() => Fuzz(3000, ["500M", "8 GB", "1.5GiB", "1e3k"], Sizes.Parse, bytes =>
        Assert.InRange(Sizes.Parse(Sizes.Format(bytes)), Math.Max(1, bytes), (1.1 * bytes) + 103));

    [Theory]
    [InlineData(null)]
    [InlineData(4053)]
    public void Addresses(int? port) =>
        Fuzz(3000, ["10.0.0.7:4053", "[fd00::7%2]:1", "lab7.lan:80", "[::1]"],
            text => HostPort.Parse(text, port), address =>
        {
            Assert.Equal(address, HostPort.Parse(address.ToString()));
            Assert.DoesNotMatch(@"[\s\[\]\p{Cc}]", address.Host);
        });

    [Fact]
    public void Urls_of_databases()
    {
        string[] seeds =
        [
            "postgres://ann:hush@db:6000/sweeps?sslmode=verify-full&connect_timeout=9",
            "postgresql://ann:hush@%2Frun%2Fpg:6000/x",
            "postgres://ann:hush@[::1]/x?port=5&host=db&gssencmode=prefer",
        ];

        Fuzz(3000, seeds, PostgresUrl.Parse, url =>
        {
            Assert.InRange(url.Connection("test").Port, 1, 65535);
            Assert.False(string.IsNullOrEmpty(url.Connection("test").Host));
            Assert.StartsWith("postgres://", url.ToString());
        });
    }

    [Fact]
    public void Join_files()
    {
        JoinFile.Announce(_lab.In("whole.json"), [new HostPort("10.0.0.7", 4053), new HostPort("fd00::7", 4053)]);
        Fuzz(1000, [_lab.Read("whole.json")], text => JoinFile.Read(Save("join.json", text)), file =>
            Assert.True(file.Key.AsCoordinator().ServerCertificateContext?.TargetCertificate.HasPrivateKey));
    }

    [Fact]
    public void Markers_of_folders()
    {
        var folder = new SweepFolder(_lab.Folder);
        string? Read(string text)
        {
            Save("iocluster.json", text);
            return folder.ReadJournalKind();
        }

        Fuzz(1000, ["""{ "format": 1, "journal": "sqlite", "name": "r\u00E9n" }"""], Read, kind =>
            Assert.All([kind, folder.ReadName()], Assert.NotNull));
    }

    private static void Fuzz<T>(int trials, string[] seeds, Func<string, T> parse, Action<T> check)
    {
        var random = new Random(9);
        int refused = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            string text = Mutations.Of(seeds[trial % seeds.Length], random);
            long before = GC.GetAllocatedBytesForCurrentThread();
            bool parsed = false;
            Exception? error = Record.Exception(() =>
            {
                T value = parse(text);
                parsed = true;
                check(value);
            });
            Assert.True(error is null || (error is InputException && !parsed), $"{text}: {error}");
            Assert.True(GC.GetAllocatedBytesForCurrentThread() - before < 4 << 20, text);
            refused += parsed ? 0 : 1;
        }

        // The damage must be neither harmless nor always fatal.
        Assert.InRange(refused, trials / 10, trials - 10);
    }

    private string Save(string name, string text)
    {
        File.WriteAllBytes(_lab.In(name), Encoding.UTF8.GetBytes(text));
        return _lab.In(name);
    }
}
