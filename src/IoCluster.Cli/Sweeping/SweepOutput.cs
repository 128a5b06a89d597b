using IoCluster.Cli.Display;
using IoCluster.Cluster;
using IoCluster.Reports.Plots;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Cli.Sweeping;

/// <summary>
/// The files that a sweep leaves in its folder for people: the table and, once it is finished, the picture.
/// The folder may become another process's during any long step, so the hold on it is checked before each change.
/// </summary>
internal static class SweepOutput
{
    /// <summary>The largest table that an interrupted sweep has time to write.</summary>
    private const long MostRowsWhenInterrupted = 100_000;

    /// <summary>The plotting library keeps its fonts in static fields, and a queue's sweeps can end together.</summary>
    private static readonly Lock Drawing = new();

    /// <summary>
    /// Writes the files, and returns their names. <paramref name="changed"/> says whether this command stored any rows.
    /// </summary>
    public static List<string> Write(
        App app, SweepRunner runner, Sweep sweep, SweepStatus status, bool changed, Action<string> say)
    {
        SweepFolder folder = runner.Folder;
        if (changed)
        {
            // An earlier, shorter table must not pass for the new one, whatever stops that from being written.
            runner.CheckHold();
            AtomicFile.Delete(folder.ResultsFile);
        }

        bool isSmall = status.Done <= MostRowsWhenInterrupted;
        if (app.Cancellation.IsCancellationRequested && !isSmall)
        {
            string export = Phrases.Command("export", folder.Path, "--output", folder.ResultsFile);
            say($"For the finished rows, run: {export}");
            return [];
        }

        CancellationToken cancellation = isSmall ? CancellationToken.None : app.Cancellation;
        using var table = new SweepTable(sweep, runner.Journal, scratchFolder: folder.Path, cancellation: cancellation);
        Picture? picture = SaveTable(table, runner, status);
        if (picture is null)
        {
            return [folder.ResultsFile];
        }

        // Putting the table on the disk may have taken long.
        runner.CheckHold();
        if (TrySave(picture) is not { } trouble)
        {
            return [folder.ResultsFile, picture.File];
        }

        say($"warning: {trouble}");
        if (changed && File.Exists(picture.File))
        {
            AtomicFile.Delete(picture.File);
        }

        return [folder.ResultsFile];
    }

    /// <summary>Returns the picture that is to be drawn, if there is one. It has seen every row of the table.</summary>
    private static Picture? SaveTable(SweepTable table, SweepRunner runner, SweepStatus status)
    {
        bool isFinished = status.State == SweepStatus.Finished;
        var file = new ResultsFile(runner, countedRows: status.Done);
        if (isFinished && file.Exists)
        {
            Picture ofKeptTable = PictureOf(table, runner.Folder);
            if (file.TryKeep(SweepViews.Results(table, ofKeptTable.Note)))
            {
                return ofKeptTable;
            }
        }

        Picture? picture = isFinished ? PictureOf(table, runner.Folder) : null;
        file.Replace(SweepViews.Results(table, picture?.Note));
        return picture;
    }

    private static string? TrySave(Picture picture)
    {
        lock (Drawing)
        {
            return PlotFile.TrySave(picture.Draw, picture.File);
        }
    }

    /// <summary>The solver's own first picture, or else the speed-up.</summary>
    private static Picture PictureOf(SweepTable table, SweepFolder folder)
    {
        var view = new SweepSlice(table);
        if (table.Solver.Pictures.Count > 0)
        {
            CurvePicture own = table.Solver.Pictures[0];
            Chart Draw() => TimePlot.Of(view, own, waitingTime: 0, CancellationToken.None);
            return new Picture(folder.FileOf(own), Draw);
        }

        var speedup = new SpeedupPlot(view);
        return new Picture(folder.PictureFile, speedup.DrawNoted, speedup.Note);
    }

    /// <summary>A picture that is yet to be drawn. It may want to be shown each row on its way to the table.</summary>
    private sealed record Picture(string File, Func<Chart> Draw, Action<TableRow>? Note = null);
}
