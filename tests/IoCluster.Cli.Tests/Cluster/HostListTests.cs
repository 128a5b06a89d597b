using System.Text;
using IoCluster.Cli.Tests.Cluster.Fixtures;

namespace IoCluster.Cli.Tests.Cluster;

/// <summary>
/// Lists of hosts as people save them, read by scripts/workers.sh. A stand-in for ssh answers for every host.
/// </summary>
public sealed class HostListTests : IDisposable
{
    private const string Clean = "desk1\nann@desk2.lab\n10.0.0.7\n";

    private readonly Lab _lab = new();

    public static TheoryData<string, byte[]> Savings => new()
    {
        { "BOM", [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Clean)] },
        { "CRLF", Encoding.UTF8.GetBytes(Clean.ReplaceLineEndings("\r\n")) },
        { "CR", Encoding.UTF8.GetBytes(Clean.ReplaceLineEndings("\r")) },
        { "no last newline", Encoding.UTF8.GetBytes(Clean.TrimEnd()) },
        { "UTF-16", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Clean.ReplaceLineEndings("\r\n"))] },
        { "UTF-16 BE", [.. Encoding.BigEndianUnicode.Preamble, .. Encoding.BigEndianUnicode.GetBytes(Clean)] },
        { "UTF-16 without BOM", Encoding.Unicode.GetBytes(Clean) },
        { "Latin-1", Encoding.Latin1.GetBytes($"# Büro 2\n{Clean}") },
        {
            "spaces",
            Encoding.UTF8.GetBytes("\n desk1 \t# Ann's\n\n#spare\n\tann@desk2.lab\u00A0\n10.0.0.7  \ndesk1\n")
        },
        {
            "spreadsheet",
            Encoding.UTF8.GetBytes("\"# room 2, window\",\n\"desk1\",\n,\nann@desk2.lab;;\n,\"10.0.0.7\"\n")
        },
    };

    public static TheoryData<string, byte[]> Mistakes => new()
    {
        { "'desk1,desk2' in hosts.txt is not a host", "desk1,desk2\n"u8.ToArray() },
        { "'desk2;8' in hosts.txt is not a host", "desk1\ndesk2;8\n"u8.ToArray() },
        { "one on each line", "desk1 slots=4\n"u8.ToArray() },
        { "lists no host", "# none yet\n"u8.ToArray() },
        { "is damaged", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("desk1\ndesk27")[..^1]] },
    };

    public void Dispose() => _lab.Dispose();

    [Theory]
    [MemberData(nameof(Savings))]
    public async Task A_list_names_the_same_hosts_however_it_was_saved(string how, byte[] bytes) =>
        Assert.Equal(Clean.Replace("\n", ": reached\n"), (await List($"{how}.txt", bytes).ExitsWithAsync(0)).Output);

    [Theory]
    [MemberData(nameof(Mistakes))]
    public async Task A_list_that_is_unclear_is_refused_before_any_host_is_reached(string cause, byte[] bytes)
    {
        Tool script = await List("hosts.txt", bytes).ExitsWithAsync(2);
        Assert.Contains(cause, script.Error);
        Assert.Equal("", script.Output);
    }

    private Tool List(string name, byte[] bytes)
    {
        File.WriteAllBytes(_lab.In(name), bytes);
        string script = Path.Combine(Lab.Repository, "scripts", "workers.sh");
        const string WithoutSsh = "ssh() { echo reached; }; . \"$0\" list \"$1\"";
        return _lab.Start([Programs.Require("bash"), "-c", WithoutSsh, script, name]);
    }
}
