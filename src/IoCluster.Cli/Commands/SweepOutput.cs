using IoCluster.Cli.Display;
using IoCluster.Reports.Plots;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Cli.Commands;

/// <summary>The files that a run leaves in its folder for people: the table, and of a finished sweep the picture.</summary>
internal static class SweepOutput
{
    /// <summary>The largest table that an interrupted sweep has time to write.</summary>
    private const long MostRowsWhenInterrupted = 100_000;

    /// <summary>Writes them, and returns their names. <paramref name="changed"/> says whether this run stored any rows.</summary>
    public static List<string> Write(
        App app, SweepFolder folder, Sweep sweep, IJournalReader journal, SweepStatus status, bool changed)
    {
        if (changed)
        {
            // An earlier, shorter table must not pass for this run's, whatever stops the new one from being written.
            AtomicFile.Delete(folder.ResultsFile);
        }

        bool small = status.Done <= MostRowsWhenInterrupted;
        if (app.Cancellation.IsCancellationRequested && !small)
        {
            Terminal.Say($"For the finished rows, run: {Phrases.Command("export", folder.Path, "--output", folder.ResultsFile)}");
            return [];
        }

        using var table = new SweepTable(sweep, journal, scratchFolder: folder.Path, cancellation: small ? default : app.Cancellation);
        SpeedupPlot? picture = status.State == SweepStatus.Finished ? new(new SweepSlice(table)) : null;
        TableFile.Save(SweepViews.Results(table, picture is null ? null : picture.Note), folder.ResultsFile);
        if (picture?.TrySave(folder.PictureFile) is not { } trouble)
        {
            return picture is null ? [folder.ResultsFile] : [folder.ResultsFile, folder.PictureFile];
        }

        Terminal.Say($"warning: {trouble}");
        if (changed && File.Exists(folder.PictureFile))
        {
            AtomicFile.Delete(folder.PictureFile);
        }

        return [folder.ResultsFile];
    }
}
