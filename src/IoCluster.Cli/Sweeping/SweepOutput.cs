using IoCluster.Cli.Display;
using IoCluster.Cluster;
using IoCluster.Reports.Plots;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Cli.Sweeping;

/// <summary>
/// The files that a sweep leaves in its folder for people: the table and, once it is finished, the picture.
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
        runner.CheckHold();
        if (changed)
        {
            // An earlier, shorter table must not pass for this run's, whatever stops the new one from being written.
            AtomicFile.Delete(folder.ResultsFile);
        }

        bool small = status.Done <= MostRowsWhenInterrupted;
        if (app.Cancellation.IsCancellationRequested && !small)
        {
            string export = Phrases.Command("export", folder.Path, "--output", folder.ResultsFile);
            say($"For the finished rows, run: {export}");
            return [];
        }

        using var table = new SweepTable(
            sweep, runner.Journal, scratchFolder: folder.Path, cancellation: small ? default : app.Cancellation);
        Picture? picture = status.State == SweepStatus.Finished ? PictureOf(table, folder) : null;
        Save(SweepViews.Results(table, picture?.Note), runner, counted: status.Done);
        runner.CheckHold();
        if (picture is null)
        {
            return [folder.ResultsFile];
        }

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
        if (table.Solver.Pictures is [var own, ..])
        {
            Chart Draw() => TimePlot.Of(view, own, waitingTime: 0, CancellationToken.None);
            return new Picture(folder.FileOf(own), Draw);
        }

        var speedup = new SpeedupPlot(view);
        return new Picture(folder.PictureFile, speedup.DrawNoted, speedup.Note);
    }

    /// <summary>
    /// The table takes the old one's place only if it has every row that was counted, and the folder is still ours.
    /// </summary>
    private static void Save(Table table, SweepRunner runner, long counted)
    {
        var tally = new LineTally(table);
        string file = runner.Folder.ResultsFile;
        runner.CheckHold();
        AtomicFile.Write(file, stream =>
        {
            TableFile.Write(tally.Table, file, stream);
            runner.CheckHold();
            if (tally.All < counted)
            {
                throw new JournalException(
                    $"the journal has only {Phrases.Count(tally.All)} of the {Phrases.Count(counted, "row")} that " +
                    $"were recorded, so {file} is not written. Something changed or damaged the journal while this " +
                    "sweep ran. Run the same command again to compute what is missing");
            }
        });
    }

    /// <summary>A picture that is yet to be drawn. It may want to be shown each row on its way to the table.</summary>
    private sealed record Picture(string File, Func<Chart> Draw, Action<TableRow>? Note = null);
}
