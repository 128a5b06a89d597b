using System.CommandLine;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cli.Serving;
using IoCluster.Reports.Plots;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Commands;

/// <summary><c>iocluster solve</c>: one point, with no folder and no actors.</summary>
internal static class SolveCommand
{
    public static Command Create(App app) => new Command("solve", "Compute one point and print it. Nothing is stored.")
        .With(SolverOptions.Of(app.Catalog, "value"))
        .With(
        [
            CommandLine.Value("curve", "file", "Write the functions of time to this table"),
            CommandLine.Value("plot", "file", "Draw the functions of time in this .png, .svg or .pdf file"),
            CommandLine.Value(
                "at",
                CommandLine.AxisPlaceholder,
                "The times of the curve, such as 1,10 or log:0.01..1e4:61 [default: the solver's choice]"),
            Outputs.WaitingTimeOption,
            .. MachineOptions.Options("Threads for a point that has many samples"),
            CommandLine.Json("the row"),
        ])
        .WithExamples("""
            iocluster solve --T 0.613 --gamma 2.4
            iocluster solve --p 4 --epsilon 1e-3 --gamma 10 --until decay --json
            iocluster solve --T 0.613 --gamma 2.4 --curve curve.csv --at log:1e-3..1e5:81
            """)
        .Does(request => Run(app, request));

    private static ExitCode Run(App app, Request request)
    {
        Sweep sweep = Sweep.From(app.Catalog, request);
        CheckIsOnePoint(sweep, request);
        foreach (string note in sweep.WhatWasRead)
        {
            Terminal.Say($"note: {note}");
        }

        string? curveFile = Outputs.File(request["curve"], TableFile.Check);
        string? plotFile = Outputs.File(request["plot"], PlotFile.Check);
        bool wantsCurves = curveFile is not null || plotFile is not null;
        Solver solver = sweep.Setup.CreateSolver();
        double[]? times = Outputs.Times(request["at"], solver);
        if (times is not null && !wantsCurves)
        {
            throw new InputException("--at picks the times of a curve: add --curve FILE or --plot FILE");
        }

        Entry? typedWaitingTime = request[WaitingTime.Key];
        double waitingTime = WaitingTime.Read(typedWaitingTime, solver);
        if (typedWaitingTime is not null && !wantsCurves)
        {
            throw typedWaitingTime.Refuse("it changes the curves and not the row: add --curve FILE or --plot FILE");
        }

        Selection selection = Selection.Of(sweep);
        WantedRow wanted = selection.Rows[0];
        var results = new PlainSweep(selection, MachineOptions.Read(request), app.Cancellation);
        Row row = results.ResultOf(wanted);
        Field[] fields = SweepViews.ResultFields(sweep.Points.Columns, solver.Columns);
        Cell[] line = SweepViews.ResultLine(wanted.Coordinates, row);
        Terminal.Print(request.Flag("json") ? Json.Text(fields, line) : ToText(fields, line));
        if (row.Status == Status.Failed)
        {
            return ExitCode.SomePointsFailed;
        }

        Solution solution = results.SolutionOf(wanted, waitingTime);
        IReadOnlyList<double[]> curves = wantsCurves ? solver.Curves(solution, times) : [];
        if (curveFile is not null)
        {
            TableFile.Save(Table.OfNumbers(solver.CurveColumns, curves) with { Source = sweep }, curveFile);
        }

        if (plotFile is not null)
        {
            // Whoever names a waiting time wants to see the correlations, and not the solver's own picture.
            CurvePicture? picture = typedWaitingTime is null ? solver.Pictures.ElementAtOrDefault(0) : null;

            // The last point is the one that was asked for. If there is one before it, that is its baseline.
            long last = sweep.Points.Count - 1;
            PlotFile.Save(CurvePlot.Of(sweep, last, row, solver.CurveColumns, curves, picture), plotFile);
        }

        return results.HasFailures ? ExitCode.SomePointsFailed : ExitCode.Done;
    }

    private static void CheckIsOnePoint(Sweep sweep, Request request)
    {
        if (sweep.Points.RowCount > 1)
        {
            bool mayHaveComma = request.Entries.Any(entry => AxisText.MayHaveDecimalComma(entry.Text));
            string hint = mayHaveComma ? $". {AxisText.DecimalCommaHint}" : "";
            throw new InputException(
                $"solve takes one point, and this is {sweep.Points.RowCount}: use iocluster sweep for a grid{hint}");
        }
    }

    private static string ToText(Field[] fields, Cell[] line)
    {
        IEnumerable<string[]> namesAndValues = fields.Zip(line, (field, cell) => new[] { field.Name, $"{cell}" });
        return Phrases.Columns([.. namesAndValues.Where(pair => pair[1].Length > 0)]);
    }
}
