using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using IoCluster.Cluster;
using IoCluster.Cluster.Working;
using IoCluster.Models;
using IoCluster.Physics;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Tests.Promises;

/// <summary>
/// What users' scripts rely on. A line of <c>tests/surface</c> may be added to, but never changed or removed.
/// </summary>
public class SurfaceTests
{
    private static readonly Assembly[] Layers =
        [typeof(PSpin).Assembly, typeof(Sweep).Assembly, typeof(SweepRunner).Assembly, typeof(Table).Assembly,
            typeof(BuiltIn).Assembly, typeof(App).Assembly];

    [Fact]
    public void The_commands_options_defaults_columns_and_exit_codes_are_the_recorded_ones()
    {
        using var interruption = new Interruption();
        string[] lines =
        [
            .. from command in new App(BuiltIn.Catalog, new ComputeTiming(), interruption).Commands().Subcommands
               from option in command.Options
               select $"{command.Name} {option.Name}{(option.Arity.MaximumNumberOfValues > 0 ? " VALUE" : "")}",
            .. BuiltIn.Catalog.Kinds.SelectMany(Describe),
            .. Enum.GetValues<ExitCode>().Select(code => $"exit {(int)code} {code}"),
            .. Statuses.All.Select(status => $"status {(int)status} {status.Name()}"),
        ];

        string recorded = Path.Combine(Lab.Repository, "tests", "surface", "command-line.txt");
        string actual = Path.Combine(AppContext.BaseDirectory, "command-line.txt");
        File.WriteAllText(actual, string.Concat(lines.Order(StringComparer.Ordinal).Select(line => line + "\n")));
        Assert.Empty(File.ReadAllLines(recorded).Except(lines));
        Assert.True(
            File.ReadAllText(recorded) == File.ReadAllText(actual),
            $"The surface has grown. If that is meant, copy {actual} to {recorded}.");
    }

    [Fact]
    public async Task The_keys_of_the_JSON_outputs_are_the_promised_ones()
    {
        using var lab = new Lab();
        static string Keys(JsonNode? node) => string.Join(' ', node?.AsObject().Select(pair => pair.Key) ?? []);

        Assert.Equal("points computed reused statuses", Keys(await lab.JsonAsync("sweep --T 0.7 --out run")));
        Assert.Equal(
            "points known core_hours core_hours_at_most memory_bytes is_lower_bound",
            Keys(await lab.JsonAsync("sweep run --dry-run")));
        JsonNode status = await lab.JsonAsync("status run");
        Assert.Equal(
            "state points done statuses parts parts_done workers rate seconds_left coordinator waiting " +
                "worker_options has_samples failed_baselines round tolerance_reached verdict parts_under_way stage " +
                "progress parts_are_forecast",
            Keys(status));
        Assert.Equal("name threads done connected rate seconds_since_heard set_aside", Keys(status["workers"]?[0]));
    }

    [Fact]
    public void Only_the_physics_has_public_types() =>
        Assert.Empty(Layers.Skip(1).SelectMany(layer => layer.GetExportedTypes()));

    [Theory]
    [InlineData("IoCluster.Physics", "MathNet")]
    [InlineData("IoCluster.Sweeps", "CsvHelper MessagePack Parquet Tomlyn")]
    [InlineData("IoCluster.Models", "IoCluster.Physics IoCluster.Sweeps MathNet")]
    [InlineData(
        "IoCluster.Cluster",
        "IoCluster.Sweeps Akka Google.Protobuf linq2db MessagePack Microsoft.Data Npgsql SQLitePCL")]
    [InlineData(
        "IoCluster.Reports",
        "IoCluster.Physics IoCluster.Sweeps MathNet Microsoft.AspNetCore Microsoft.Extensions " +
            "Parquet ScottPlot SkiaSharp")]
    [InlineData("iocluster", "IoCluster.Cluster IoCluster.Models IoCluster.Reports IoCluster.Sweeps Spectre")]
    public void Each_layer_uses_only_what_is_below_it(string layer, string allowed) => Assert.All(
        Layers.Single(assembly => assembly.GetName().Name == layer).GetReferencedAssemblies(),
        used => Assert.Contains(
            $"System Microsoft.Win32 Microsoft.Net {allowed}".Split(' '),
            prefix => used.FullName.StartsWith(prefix, StringComparison.Ordinal)));

    [Fact]
    public void Of_the_reports_only_the_paper_knows_the_physics() => Assert.All(
        SourcesWith("IoCluster.Reports", @"\bPhysics\b"),
        file => Assert.Equal("Paper", Path.GetFileName(Path.GetDirectoryName(file))));

    [Fact]
    public void Nothing_asks_which_contract_a_solver_has() =>
        Assert.Empty(SourcesWith("", @"\b(is|as|not) (RowSolver|RunSolver)\b|OfType<(RowSolver|RunSolver)>"));

    private static IEnumerable<string> SourcesWith(string project, string pattern) =>
        Directory.GetFiles(Path.Combine(Lab.Repository, "src", project), "*.cs", SearchOption.AllDirectories)
            .Where(file => Regex.IsMatch(File.ReadAllText(file), pattern));

    private static IEnumerable<string> Describe(SolverKind kind)
    {
        Solver solver = new SolverSetup(kind).CreateSolver();
        Frame frame = Frame.Of(kind.Axes, kind.Axes.Select(axis => axis.Name));
        IEnumerable<string> columns =
            SweepViews.ResultFields(frame.Columns, solver.Columns).Select(field => field.Name);
        return
        [
            .. kind.Parameters.Select(
                parameter =>
                    $"{kind.Name} takes {parameter.Name}{(parameter.Default is { } value ? $" = {value}" : "")}"),
            .. columns.Select(name => $"{kind.Name} column {name}"),
            .. solver.CurveColumns.Select(name => $"{kind.Name} curve {name}"),
            .. solver.SampleColumns.Select(name => $"{kind.Name} per-sample {name}"),
        ];
    }
}
