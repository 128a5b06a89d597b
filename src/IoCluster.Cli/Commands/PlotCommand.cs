using System.CommandLine;
using System.Globalization;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Models;
using IoCluster.Reports.Plots;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Cli.Commands;

/// <summary><c>iocluster plot</c>.</summary>
internal static class PlotCommand
{
    private const string Speedup = "speedup";
    private const string Map = "map";
    private const string Critical = "critical";

    /// <summary>The options that only some kinds of picture have.</summary>
    private static readonly (string Option, string[] Kinds)[] Particular =
    [
        ("x", [Speedup, Map]), ("y", [Map]), ("window", [Critical]), ("json", [Critical]),
        ("column", [Speedup, Map, Critical]),
    ];

    public static Command Create(App app) => new Command("plot", "Draw a sweep, finished or not.")
        {
            CommandLine.Argument("folder", "The sweep's folder"),
        }
        .With(
        [
            CommandLine.Value(
                "kind",
                "kind",
                "speedup (curves), map (colours) or critical (a power law); for a quench also energy, correlation "
                + "or response [default: speedup; energy for a quench]"),
            CommandLine.Value("output", "file", "A .png or .svg file [default: KIND.png or curves-COLUMN.png in the folder]"),
            CommandLine.Value("column", "name", "What to draw [default: speedup; tau_alpha for critical]"),
            CommandLine.Value("x", "axis", "The horizontal axis [default: the fastest one that varies]"),
            CommandLine.Value("y", "axis", "The vertical axis of a map [default: the next one that varies]"),
            Outputs.WhereOption,
            CommandLine.Value("window", "from..to", "Choose the fit's window within this range of epsilon"),
            Outputs.WaitingTimeOption,
            CommandLine.Json("the fits of --kind critical"),
            .. JournalOptions.ForReading,
        ])
        .WithExamples("""
            iocluster plot runs/first --output speedup.svg
            iocluster plot runs/first --column tau_alpha --where T=0.613
            iocluster plot runs/first --kind map --column tau_alpha
            iocluster plot runs/near --kind critical --window 1e-7..1e-5 --where p=3
            iocluster plot runs/quench --kind response --waiting-time 10
            """)
        .Does(request => Run(app, request));

    private static ExitCode Run(App app, Request request)
    {
        if (Array.Find([request["kind"], request["y"]], entry => entry?.Text is ['t', 'a', 'u', ..]) is { } tau)
        {
            throw tau.Refuse($"what is drawn is chosen with --column, as in --column {Standard.TauAlpha}");
        }

        string? output = Outputs.File(request["output"], PlotFile.Check);
        (double, double)? window = request["window"]?.Read(Window);
        using SweepTable table = JournalOptions.OpenStored(app, request).ReadTable(app.Cancellation);
        string kind = ChooseKind(request, table.Solver.Pictures);
        double waitingTime = WaitingTime.Read(request[WaitingTime.Key], table.Solver);
        CheckOptions(request, kind, table.Solver.Pictures);
        Warnings.OfMissingRows(table);
        var view = new SweepSlice(table);
        view = request["where"]?.Read(view.Where) ?? view;
        string? column = request["column"]?.Read(text => Names.Pick(text, view.Columns, "a column of this sweep"));
        string? Axis(string key) =>
            request[key]?.Read(text => Names.Pick(text, view.Coordinates, "an axis of this sweep"));

        CriticalPlot? critical = kind == Critical ? CriticalPlot.Of(view, window, column) : null;
        Chart chart = critical?.Chart ?? kind switch
        {
            Map => MapPlot.Of(view, Axis("x"), Axis("y"), column),
            Speedup => SpeedupPlot.Of(view, Axis("x"), column),
            _ => TimePlot.Of(view, view.Solver.Pictures.First(own => own.Name == kind), waitingTime, app.Cancellation),
        };
        string name = kind == Speedup && column is not (null or Speedup) ? SweepFolder.CurvesName(column) : $"{kind}.png";
        output ??= Path.Combine(request.Argument().AsPath, name);
        PlotFile.Save(chart, output);
        if (critical is not null)
        {
            Print(critical.FitTable(), request.Flag("json"));
        }

        Terminal.Say(chart.IsEmpty ? $"warning: {output} is empty: {chart.PlainNote}"
            : chart.Note.Length > 0 ? $"Wrote {output} ({chart.PlainNote})"
            : $"Wrote {output}");
        return ExitCode.Done;
    }

    /// <summary>By default it is the solver's own first picture that takes the options, or else the speed-up.</summary>
    private static string ChooseKind(Request request, IReadOnlyList<CurvePicture> own)
    {
        if (request["kind"] is { } named)
        {
            string[] kinds = [Speedup, Map, Critical, .. own.Select(picture => picture.Name)];
            return named.Read(text => Names.Pick(text, kinds, "a kind of picture"));
        }

        bool wantsColumn = (request["column"] ?? request["x"]) is not null;
        bool wantsTwoTimes = request[WaitingTime.Key] is not null;
        return own.FirstOrDefault(picture => !wantsColumn && picture.HasWaitingTime == wantsTwoTimes)?.Name ?? Speedup;
    }

    private static void CheckOptions(Request request, string kind, IReadOnlyList<CurvePicture> own)
    {
        string[] withTwoTimes = [.. own.Where(picture => picture.HasWaitingTime).Select(picture => picture.Name)];
        foreach ((string option, string[] kinds) in Particular.Append((WaitingTime.Key, withTwoTimes)))
        {
            if (request[option] is { } stray && !kinds.Contains(kind))
            {
                throw stray.Refuse($"it goes with --kind {string.Join(" or ", kinds)}");
            }
        }
    }

    private static (double, double) Window(string text) =>
        Numbers.Plain(text).Split("..").Select(Numbers.Parse).Order().ToArray() is [> 0 and var from, var to] && from < to
            ? (from, to)
            : throw new InputException("write two different positive values of epsilon, as in 1e-7..1e-5");

    private static void Print(Table fits, bool json)
    {
        static string Short(Cell cell) =>
            double.IsNaN(cell.Number) ? cell.ToString() : cell.Number.ToString("g6", CultureInfo.InvariantCulture);
        string[] header = [.. fits.Fields.Select(field => field.Name)];
        Terminal.Print(json
            ? Json.Text(writer => writer.WriteTable(fits))
            : Phrases.Columns([header, .. fits.Lines.Select(line => Array.ConvertAll(line, Short))]));
    }
}
