using IoCluster.Sweeps.Tests.Support;
using IoCluster.TestHost;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cli.Tests.Folders;

/// <summary>A sweep that outlasts any test unless it is hurried, and the checks of what it leaves.</summary>
internal static class Sleepy
{
    public const int Points = 20_000;

    public const string Sweep = "sweep --model sleepy --seconds 0.05 --T 1 --gamma 1..20000:1 --threads 1";

    public static readonly (string, string) Hurried = (Fault.SlowerBy, "0");

    /// <summary>Starts it, and returns when it has recorded some rows.</summary>
    public static async Task<(Tool Tool, long Done)> StartAsync(Lab lab, string folder)
    {
        Tool sweep = lab.Start($"{Sweep} --out {folder}");
        return (sweep, (await lab.StatusAsync(folder, status => status.Done > 0)).Done);
    }

    /// <summary>The journal is sound, has at least so many rows, each of them once, and no wrong one.</summary>
    public static void AssertWhole(Lab lab, string folder, long leastRows)
    {
        IReadOnlyList<StoredUnit> rows = lab.StoredUnits(folder);
        Assert.InRange(rows.Count, leastRows, Points + 1);
        Assert.All(rows, row => Assert.Equal(SleepySolver.Tau(row.Point[0], row.Point[1]), row.Values[0]));
        lab.AssertNothingStoredTwice(folder);
        using SqliteConnection connection = Open(lab, folder);
        using var check = new SqliteCommand("PRAGMA integrity_check", connection);
        Assert.Equal("ok", check.ExecuteScalar());
    }

    /// <summary>Opens a journal as some other program would.</summary>
    public static SqliteConnection Open(Lab lab, string folder)
    {
        var connection = new SqliteConnection($"Data Source={lab.In($"{folder}/journal.db")};Pooling=false");
        connection.Open();
        return connection;
    }
}
