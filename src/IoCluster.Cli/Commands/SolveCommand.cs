using System.CommandLine;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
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
            CommandLine.Value("plot", "file", "Draw the functions of time in this .png or .svg file"),
            CommandLine.Value(
                "at", "axis", "The times of the curve, such as 1,10 or log:0.01..1e4:61 [default: the solver's choice]"),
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
        if (sweep.Points.RowCount > 1)
        {
            throw new InputException(
                $"solve takes one point, and this is {sweep.Points.RowCount}: use iocluster sweep for a grid" +
                (request.Entries.Any(entry => AxisText.MayHaveDecimalComma(entry.Text)) ? $". {AxisText.DecimalCommaHint}" : ""));
        }

        foreach (string note in sweep.WhatWasRead)
        {
            Terminal.Say($"note: {note}");
        }

        string? curveFile = Outputs.File(request["curve"], TableFile.Check);
        string? plotFile = Outputs.File(request["plot"], PlotFile.Check);
        double[]? times = Outputs.Times(request["at"], sweep.Setup.CreateSolver());
        if (times is not null && (curveFile ?? plotFile) is null)
        {
            throw new InputException("--at picks the times of a curve: add --curve FILE or --plot FILE");
        }

        double waitingTime = WaitingTime.Read(request[WaitingTime.Key], sweep.Setup.CreateSolver());
        if (request[WaitingTime.Key] is { } idle && (curveFile ?? plotFile) is null)
        {
            throw idle.Refuse("it changes the curves and not the row: add --curve FILE or --plot FILE");
        }

        MachineOptions machine = MachineOptions.Read(request);
        long memory = sweep.MostMemoryNeeded();
        machine.CheckRoom(memory);
        int threads = (int)Math.Min(machine.Threads, machine.Memory / Math.Max(memory, 1));

        // The last point is the one that was asked for. If there is one before it, that is its baseline.
        var run = new PlainRun(sweep.Setup, threads, app.Cancellation);
        long last = sweep.Points.Count - 1;
        PointResult[] results = [.. Enumerable.Range(0, (int)last + 1).Select(index => run.Solve(sweep.Points.PointAt(index)))];
        Solver solver = sweep.Setup.CreateSolver();
        Row row = results[^1].Reduce(results[0]) ?? throw new InvalidOperationException("A finished point has no row.");

        Field[] fields = SweepViews.ResultFields(sweep.Points.Columns, solver.Columns);
        Cell[] line = SweepViews.ResultLine(sweep.Points.CoordinatesAt(last), row);
        string[][] shown = [.. fields.Select((field, i) => new[] { field.Name, $"{line[i]}" }).Where(pair => pair[1].Length > 0)];
        Terminal.Print(request.Flag("json") ? Json.Text(writer => writer.WriteLine(fields, line)) : Phrases.Columns(shown));
        if (row.Status == Status.Failed)
        {
            return ExitCode.SomePointsFailed;
        }

        var solution = new Solution(results[^1].Point, row, results[^1].Runs)
        {
            WaitingTime = waitingTime,
            Cancellation = app.Cancellation,
        };
        IReadOnlyList<double[]> curves = (curveFile ?? plotFile) is null ? [] : solver.Curves(solution, times);
        if (curveFile is not null)
        {
            TableFile.Save(Table.OfNumbers(solver.CurveColumns, curves) with { Source = sweep }, curveFile);
        }

        if (plotFile is not null)
        {
            // Whoever names a waiting time wants to see the correlations.
            bool hasOneTime = request[WaitingTime.Key] is null;
            CurvePicture? picture = hasOneTime && solver.Pictures is [var first, ..] ? first : null;
            PlotFile.Save(CurvePlot.Of(sweep, last, row, solver.CurveColumns, curves, picture), plotFile);
        }

        return results[0].Final?.Status == Status.Failed ? ExitCode.SomePointsFailed : ExitCode.Done;
    }
}
