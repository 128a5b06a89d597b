using System.CommandLine;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Parsing;

/// <summary>Options that several commands have for what they write.</summary>
internal static class Outputs
{
    /// <summary>The file that an option names, refused before any work is done if it could not be written.</summary>
    public static string? File(Entry? entry, Func<string, string> checkFormat)
    {
        if (entry is null)
        {
            return null;
        }

        string path = entry.AsPath;
        entry.Read(_ => checkFormat(path));
        if (Directory.Exists(path))
        {
            throw entry.Refuse($"{path} is a folder");
        }

        string? folder = Path.GetDirectoryName(Path.GetFullPath(path));
        return folder is null || Directory.Exists(folder) ? path : throw entry.Refuse($"there is no folder {folder}");
    }

    public static Option WhereOption => CommandLine.Value(
        "where", "axis=value,...", "Only the rows at these values, as in p=3,p=4 or T=0.62,gamma=1..10");

    public static Option WaitingTimeOption => CommandLine.Value(
        WaitingTime.Key, "t", "For a quench: the earlier time t' of C(t,t') and of the response [default: 0]");

    /// <summary>The times of <c>--at</c>.</summary>
    public static double[]? Times(Entry? entry, Solver solver)
    {
        double Checked(double time) => time >= solver.EarliestTime
            ? time
            : throw new InputException(
                $"{Numbers.Format(time)} is too early: the curves begin at {Numbers.Format(solver.EarliestTime)}");
        return entry?.Read(text => AxisText.Parse(text).Select(Checked).ToArray());
    }
}
