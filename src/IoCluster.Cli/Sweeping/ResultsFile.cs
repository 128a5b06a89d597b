using System.Security.Cryptography;
using IoCluster.Cli.Display;
using IoCluster.Cluster;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Sweeping;

/// <summary>The results.csv of a folder that this process holds.</summary>
/// <param name="runner">The hold on the folder.</param>
/// <param name="countedRows">The rows that were recorded. A table with fewer comes from a damaged journal.</param>
internal sealed class ResultsFile(SweepRunner runner, long countedRows)
{
    private readonly string _path = runner.Folder.ResultsFile;

    /// <summary>False also for a pipe or a device, which must not be read.</summary>
    public bool Exists => OldTable.MayHaveRows(_path, lengthOfEmpty: 0);

    /// <summary>
    /// Leaves the file in place if it holds exactly this table. The bytes are compared, since someone may have edited
    /// the file, and a kill may have left a shorter one.
    /// </summary>
    public bool TryKeep(Table table)
    {
        var tally = new LineTally(table);
        byte[] wanted = HashOf(tally.Table);
        try
        {
            if (tally.All < countedRows || !wanted.SequenceEqual(HashOfFile()))
            {
                return false;
            }

            // TableGuard takes a sweep file that is newer than the table for one that has been edited.
            runner.CheckHold();
            File.SetLastWriteTimeUtc(UserPath.Real(_path), DateTime.UtcNow);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A colleague's file may be ours to replace, although we may not read it or set its time.
            return false;
        }
    }

    /// <summary>The table takes the old one's place only if it is whole, and the folder is still ours.</summary>
    public void Replace(Table table)
    {
        var tally = new LineTally(table);

        // Reading the journal may have taken long, and a folder that is no longer ours gets no scratch file.
        runner.CheckHold();
        AtomicFile.Write(_path, stream =>
        {
            Csv.Write(tally.Table, stream);

            // Writing may have taken long too, and the old file is replaced next.
            runner.CheckHold();
            CheckWhole(tally.All);
        });
    }

    private static byte[] HashOf(Table table)
    {
        using var hash = SHA256.Create();
        using (var stream = new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))
        {
            Csv.Write(table, stream);
        }

        return hash.Hash ?? [];
    }

    private byte[] HashOfFile()
    {
        using FileStream stream = File.OpenRead(_path);
        return SHA256.HashData(stream);
    }

    private void CheckWhole(long rows)
    {
        if (rows < countedRows)
        {
            throw new JournalException(
                $"the journal has only {Phrases.Count(rows)} of the {Phrases.Count(countedRows, "row")} that " +
                $"were recorded, so {_path} is not written. Something changed or damaged the journal while this " +
                "sweep ran. Run the same command again to compute what is missing");
        }
    }
}
