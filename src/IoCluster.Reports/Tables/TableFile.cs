using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Reports.Tables;

/// <summary>Saves a table in the format that its file's ending names.</summary>
internal static class TableFile
{
    /// <summary>Refuses a name that says no format, before any work is done.</summary>
    public static string Check(string path) => Path.GetExtension(path).ToLowerInvariant() is ".csv"
        ? path
        : throw new InputException($"{path} should end in .csv");

    public static void Save(Table table, string path) => AtomicFile.Write(Check(path), stream => Csv.Write(table, stream));
}
