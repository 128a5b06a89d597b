using System.CommandLine;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Models;
using IoCluster.Reports.Fits;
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
            CommandLine.Argument(
                "folder", "The sweep's folder. Several are laid over each other", ArgumentArity.OneOrMore),
        }
        .With(
        [
            CommandLine.Value(
                "kind",
                "kind",
                "speedup (curves), map (colours) or critical (a power law); for a quench also energy, correlation "
                + "or response [default: speedup; energy for a quench]"),
            CommandLine.Value(
                "output",
                "file",
                "A .png, .svg or .pdf file [default: KIND.png or curves-COLUMN.png in the folder; overlay.png]"),
            CommandLine.Value("title", "text", "The title; \"\" for none [default: the solver and what does not vary]"),
            CommandLine.Value(
                "size",
                "size",
                "column or page of a journal, slide, or as in 12cm, 86x65mm, 3.4x2.6in, 1200x800px [default: slide]"),
            CommandLine.Value(
                "column",
                "name",
                "A column, or a product such as speedup/gamma [default: speedup; tau_alpha for critical]"),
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
            iocluster plot runs/first --column speedup/gamma --size column --title "" --output gain.pdf
            iocluster plot runs/finite runs/first --where T=0.65 --output both.pdf
            iocluster plot runs/first --kind map --column tau_alpha
            iocluster plot runs/near --kind critical --window 1e-7..1e-5 --where p=3
            iocluster plot runs/quench --kind response --waiting-time 10
            """)
        .Does(request => Run(app, request));

    private static ExitCode Run(App app, Request request)
    {
        RefuseColumnAsPicture(request["kind"]);
        RefuseColumnAsPicture(request["y"]);
        string? output = Outputs.File(request["output"], PlotFile.Check);
        Sheet? sheet = request["size"]?.Read(Sheet.Parse);
        Entry[] folders = [.. request.Arguments()];
        List<SweepTable> tables = [];
        try
        {
            foreach (Entry folder in folders)
            {
                tables.Add(JournalOptions.OpenStored(app, request, folder).ReadTable(app.Cancellation));
                Warnings.OfMissingRows(tables[^1]);
            }

            SweepSlice[] views =
                [.. tables.Zip(folders, (table, folder) => new SweepSlice(table) { Name = folder.Text })];
            views = request["where"]?.Read(text => Conditions.Narrow(views, text)) ?? views;
            Draw(app, request, views, output, sheet);
            return ExitCode.Done;
        }
        finally
        {
            tables.ForEach(table => table.Dispose());
        }
    }

    /// <summary>People look for tau_alpha under --kind and --y.</summary>
    private static void RefuseColumnAsPicture(Entry? entry)
    {
        if (entry is not null && entry.Text.StartsWith("tau", StringComparison.Ordinal))
        {
            throw entry.Refuse($"what is drawn is chosen with --column, as in --column {Standard.TauAlpha}");
        }
    }

    private static void Draw(App app, Request request, SweepSlice[] views, string? output, Sheet? sheet)
    {
        CurvePicture[] ownPictures = OwnPictures(views);
        string kind = ChooseKind(request, ownPictures);
        CheckOptions(request, kind, ownPictures);
        string? column = ColumnOf(request["column"], views);
        (Chart chart, SweepFits[]? fits) = kind switch
        {
            Speedup => (Curves(views, AxisOf(request["x"], views), column), null),
            Map => (MapOf(views, request, column), null),
            Critical => PowerLaws(views, request["window"]?.Read(FitCommand.Window), column),
            _ => (FunctionsOfTime(views, kind, request, app.Cancellation), null),
        };
        if (request["title"] is { } title)
        {
            // The usual title names the settings, and a picture must not lose them with it.
            string settings = Labels.Settings([.. views.Select(view => view.Setup)]);
            chart = chart with { Title = title.Text, Note = Chart.Join(settings, chart.Note) };
        }

        output ??= views.Length > 1 ? "overlay.png" : Path.Combine(request.Argument().AsPath, FileName(kind, column));
        PlotFile.Save(chart, output, sheet);
        if (fits is not null)
        {
            Print(views, fits, request.Flag("json"));
        }

        if (PlotFile.LackingLetters(chart, output) is { Length: > 0 } lacking)
        {
            Terminal.Say($"warning: the built-in font lacks '{lacking}'. An .svg file can use the viewer's fonts");
        }

        string note = chart.Note.Length > 0 ? $" ({chart.PlainNote})" : "";
        Terminal.Say(chart.IsEmpty ? $"warning: {output} is empty: {chart.PlainNote}" : $"Wrote {output}{note}");
    }

    private static Chart Curves(SweepSlice[] views, string? x, string? column)
    {
        if (views.Length == 1)
        {
            return SpeedupPlot.Of(views[0], x, column);
        }

        x ??= Overlay.CommonAxis(views);
        column ??= views.All(view => view.HasSpeedup) ? Baseline.Speedup : views[0].Solver.MainColumn;

        // The defaults must suit every sweep too, and these calls refuse them otherwise.
        AxisOf(new Entry("x", x, "--x"), views);
        ColumnOf(new Entry("column", column, "--column"), views);
        return new Overlay(views, x, column).Draw(curve => SpeedupPlot.Of(curve, x, column), choosesScales: true);
    }

    private static Chart MapOf(SweepSlice[] views, Request request, string? column) => views.Length == 1
        ? MapPlot.Of(views[0], AxisOf(request["x"], views), AxisOf(request["y"], views), column)
        : throw new InputException("maps cannot be laid over each other: give one folder, or merge them");

    private static (Chart, SweepFits[]?) PowerLaws(SweepSlice[] views, (double, double)? window, string? column)
    {
        column ??= views[0].Solver.MainColumn;
        ColumnOf(new Entry("column", column, "--column"), views);
        CriticalPlot[] plots = [.. views.Select(view => CriticalPlot.Of(view, window, column))];
        if (plots.Length == 1)
        {
            return (plots[0].Chart, [plots[0].Fits]);
        }

        var overlay = new Overlay(views, views[0].CriticalScale?.Name, column);
        Chart chart = overlay.Draw(curve => CriticalPlot.Of(curve, window, column).Chart, choosesScales: false);
        return (chart, [.. plots.Select(plot => plot.Fits)]);
    }

    private static Chart FunctionsOfTime(
        SweepSlice[] views, string kind, Request request, CancellationToken cancellation)
    {
        // Each sweep is asked, since each has its own latest waiting time.
        double waitingTime = views.Max(view => WaitingTime.Read(request[WaitingTime.Key], view.Solver));
        CurvePicture PictureOf(SweepSlice view) => view.Solver.Pictures.First(own => own.Name == kind);
        Chart Draw(SweepSlice view) => TimePlot.Of(view, PictureOf(view), waitingTime, cancellation);
        if (views.Length == 1)
        {
            return Draw(views[0]);
        }

        Chart chart = new Overlay(views, x: null, column: null).Draw(Draw, choosesScales: false);
        return chart with { Title = chart.Title + TimePlot.TitleEnding(PictureOf(views[0]), waitingTime) };
    }

    /// <summary>The pictures that the solvers declare, as far as all these sweeps have them.</summary>
    private static CurvePicture[] OwnPictures(SweepSlice[] views)
    {
        static bool Has(SweepSlice view, string name) => view.Solver.Pictures.Any(own => own.Name == name);
        return [.. views[0].Solver.Pictures.Where(picture => views.All(view => Has(view, picture.Name)))];
    }

    private static string? ColumnOf(Entry? entry, SweepSlice[] views) =>
        ReadForAll(entry, views, (view, text) => view.FormulaOf(text).Name);

    private static string? AxisOf(Entry? entry, SweepSlice[] views) =>
        ReadForAll(entry, views, (view, text) => Names.Pick(text, view.Coordinates, "an axis of this sweep"));

    /// <summary>Reads an option that each sweep must understand. Among several, a refusal names the sweep.</summary>
    private static string? ReadForAll(Entry? entry, SweepSlice[] views, Func<SweepSlice, string, string> read)
    {
        string Read(SweepSlice view, string text) =>
            views.Length == 1 ? read(view, text) : InputException.At(view.Name, () => read(view, text));
        return entry?.Read(text => Array.ConvertAll(views, view => Read(view, text))[0]);
    }

    private static string FileName(string kind, string? column)
    {
        if (kind != Speedup || column is null or Speedup)
        {
            return $"{kind}.png";
        }

        string inWords = column.Replace("/", "-per-").Replace("*", "-times-").Replace("^", "-to-");
        return SweepFolder.CurvesName(inWords);
    }

    /// <summary>By default it is the solver's own first picture that takes the options, or else the speed-up.</summary>
    private static string ChooseKind(Request request, IReadOnlyList<CurvePicture> own)
    {
        if (request["kind"] is { } named)
        {
            string[] kinds = [Speedup, Map, Critical, .. own.Select(picture => picture.Name)];
            return named.Read(text => Names.Pick(text, kinds, "a kind of picture"));
        }

        if (request.FirstOf("column", "x") is not null)
        {
            return Speedup;
        }

        bool wantsTwoTimes = request[WaitingTime.Key] is not null;
        return own.FirstOrDefault(picture => picture.HasWaitingTime == wantsTwoTimes)?.Name ?? Speedup;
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

    /// <summary>The fits of several sweeps each name their folder.</summary>
    private static void Print(SweepSlice[] views, SweepFits[] fits, bool json)
    {
        if (json && views.Length > 1)
        {
            (string, Table)[] tables = [.. views.Zip(fits, (view, own) => (view.Name, FitReport.TableOf(own)))];
            Terminal.Print(Json.Text(Table.Stack("folder", tables)));
            return;
        }

        foreach ((SweepSlice view, SweepFits own) in views.Zip(fits))
        {
            if (views.Length > 1)
            {
                Terminal.Print($"{view.Name}:");
            }

            FitCommand.Print(own, json);
        }
    }
}
