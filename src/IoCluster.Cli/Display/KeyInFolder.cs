using IoCluster.Cli.Parsing;
using IoCluster.Cluster.Membership;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Display;

/// <summary>
/// Points out a join file in a sweep's folder, where an earlier release kept it. No sweep uses it unasked, since the
/// folder may have been published, and whoever has the key can send results that are believed.
/// </summary>
internal static class KeyInFolder
{
    /// <param name="folder">The sweep's folder.</param>
    /// <param name="inUse">The join file that the command uses, which needs no warning.</param>
    public static void Warn(SweepFolder folder, string? inUse = null)
    {
        string left = folder.In(JoinFilePlace.FileName);
        if (!HoldsKey(left) || (inUse is not null && Paths.AreSame(left, inUse)))
        {
            return;
        }

        Terminal.Say(
            $"warning: {left} holds a cluster's private key, which goes to whoever gets this folder. Workers " +
            "that have this key can join only a sweep whose --join-file names it. If the folder has been shared, " +
            "delete the file. If not, move it:");
        Terminal.Say(Remedy(left));
    }

    private static string Remedy(string left)
    {
        if (JoinFilePlace.Usual is not { } usual)
        {
            return "put it outside the folder, and name it with --join-file";
        }

        string home = Path.GetDirectoryName(usual) ?? "";
        if (!Path.Exists(usual))
        {
            return $"  {Phrases.Words("mkdir", "-p", home)} && {Phrases.Words("mv", left, usual)}\n" +
                "Each sweep that starts after that takes in those workers";
        }

        // Other workers may have the key that is there already, so it is not to be overwritten.
        string beside = Enumerable.Range(1, int.MaxValue - 1)
            .Select(number => Path.Combine(home, $"join-old-{number}.json"))
            .First(name => !Path.Exists(name));
        return $"  {Phrases.Words("mv", left, beside)}\n" +
            $"Then give those workers {usual}, or give the sweep {Phrases.Words("--join-file", beside)}";
    }

    private static bool HoldsKey(string path)
    {
        try
        {
            return File.Exists(path) && JoinFile.ReadText(path).Contains("PRIVATE KEY", StringComparison.Ordinal);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A join file is written so that only its owner can read it, and this one is a colleague's.
            return true;
        }
    }
}
