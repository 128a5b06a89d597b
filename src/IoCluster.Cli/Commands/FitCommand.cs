using System.CommandLine;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Reports.Fits;
using IoCluster.Reports.Plots;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Cli.Commands;

/// <summary><c>iocluster fit</c>.</summary>
internal static class FitCommand
{
    /// <summary>No law of these models is steeper, and the powers of a far larger exponent overflow.</summary>
    private const double LargestExponent = 20;

    public static Command Create(App app) => new Command("fit", "Fit a power law with errors to each curve of a sweep.")
        {
            CommandLine.Argument("folder", "The sweep's folder"),
        }
        .With(
        [
            CommandLine.Value(
                "kind",
                "kind",
                "critical (amplitude * epsilon^-exponent near T_d) "
                + "or gamma (amplitude * gamma^exponent at large gamma)"),
            CommandLine.Value("column", "name", "What to fit [default: tau_alpha for critical, speedup for gamma]"),
            CommandLine.Value("exponent", "number", "Fix the exponent, and fit the amplitude alone"),
            Outputs.WhereOption,
            CommandLine.Value("window", "from..to", "Choose the window within this range of epsilon or gamma"),
            CommandLine.Json("the fits"),
            .. JournalOptions.ForReading,
        ])
        .WithExamples("""
            iocluster fit runs/near --kind critical
            iocluster fit runs/near --kind critical --exponent 1.76498033 --where gamma=0
            iocluster fit runs/strong --kind gamma --json
            """)
        .Does(request => Run(app, request));

    /// <summary>Reads a range such as <c>1e-7..1e-5</c>.</summary>
    public static (double From, double To) Window(string text)
    {
        double[] ends = [.. Numbers.Plain(text).Split("..").Select(Numbers.Parse).Order()];
        return ends.Length == 2 && 0 < ends[0] && ends[0] < ends[1]
            ? (ends[0], ends[1])
            : throw new InputException("write two different positive values, as in 1e-7..1e-5");
    }

    public static void Print(SweepFits fits, bool json)
    {
        Terminal.Print(json ? Json.Text(FitReport.TableOf(fits)) : FitReport.Text(fits));
        foreach (string line in FitReport.Summary(fits))
        {
            Terminal.Say(line);
        }
    }

    private static ExitCode Run(App app, Request request)
    {
        Asymptote asymptote = request["kind"]?.Read(Kind)
            ?? throw new InputException("say what to fit: --kind critical (against epsilon) or --kind gamma");
        var wanted = new FitRequest(asymptote)
        {
            Exponent = request["exponent"]?.Read(Exponent),
            Window = request["window"]?.Read(Window),
        };
        using SweepTable table = JournalOptions.OpenStored(app, request).ReadTable(app.Cancellation);
        Warnings.OfMissingRows(table);
        var view = new SweepSlice(table);
        view = request["where"]?.Read(view.Where) ?? view;
        wanted = wanted with { Column = request["column"]?.Read(view.FormulaOf).Name };
        Print(SweepFits.Of(view, wanted, app.Cancellation), request.Flag("json"));
        return ExitCode.Done;
    }

    private static Asymptote Kind(string text)
    {
        string kind = Names.Pick(text, [.. Asymptote.All.Select(each => each.Kind)], "a kind of fit");
        return Asymptote.All.First(each => each.Kind == kind);
    }

    private static double Exponent(string text)
    {
        double value = Numbers.Parse(text);
        return Math.Abs(value) <= LargestExponent
            ? value
            : throw new InputException($"an exponent lies between -{LargestExponent} and {LargestExponent}");
    }
}
