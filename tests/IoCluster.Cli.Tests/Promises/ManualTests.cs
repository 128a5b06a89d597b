using System.Text.RegularExpressions;
using IoCluster.Models;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Tests.Promises;

/// <summary>The manual's commands are run, its links are followed, and its example sweeps are read.</summary>
public sealed partial class ManualTests : IDisposable
{
    private const string FromSource = "dotnet run --project src/IoCluster.Cli -- ";

    private readonly Lab _lab = new();

    private static IEnumerable<string> Pages =>
        Directory.GetFiles(Path.Combine(Lab.Repository, "docs"), "*.md")
            .Append(Path.Combine(Lab.Repository, "README.md"));

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task The_commands_of_the_first_pages_run_in_their_order()
    {
        string[] commands =
        [
            .. from page in (string[])["README.md", "docs/getting-started.md", "docs/sweeps.md", "docs/results.md"]
               from Match block in ShellBlock().Matches(File.ReadAllText(Path.Combine(Lab.Repository, page)))
               from line in block.Groups[1].Value.Replace(FromSource, "iocluster ").Split('\n')
               where line.StartsWith("iocluster ", StringComparison.Ordinal)
               select line["iocluster ".Length..],
        ];

        Assert.InRange(commands.Length, 8, 20);
        foreach (string command in commands)
        {
            await _lab.RunAsync(command);
        }

        Assert.Equal(303, _lab.Results("runs/first").Count);
    }

    [Fact]
    public void Every_link_leads_somewhere() => Assert.All(
        from page in Pages
        from Match link in LocalLink().Matches(File.ReadAllText(page))
        select Path.GetFullPath($"{page}/../{link.Groups[1].Value}"),
        target => Assert.True(Path.Exists(target), target));

    [Fact]
    public void Every_option_is_in_the_manual()
    {
        string manual = string.Concat(Pages.Select(File.ReadAllText));
        string surface = Path.Combine(Lab.Repository, "tests", "surface", "command-line.txt");
        IEnumerable<string> options = File.ReadAllLines(surface)
            .Select(line => line.Split(' ')[1]).Where(word => word.StartsWith("--", StringComparison.Ordinal));
        Assert.All(options.Distinct(), option => Assert.Matches($@"{option}\b", manual));
    }

    [Fact]
    public void Every_example_sweep_is_valid() => Assert.All(
        Directory.GetFiles(Path.Combine(Lab.Repository, "cluster-config", "sweeps")),
        file =>
        {
            Sweep sweep = Sweep.From(BuiltIn.Catalog, SweepFile.Read(file, Sweep.Keys(BuiltIn.Catalog)));
            Assert.True(sweep.Points.RowCount > 1);
        });

    [GeneratedRegex("```sh\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex ShellBlock();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)")]
    private static partial Regex LocalLink();
}
