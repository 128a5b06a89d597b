using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Reports.Tables;

/// <summary>Saves a table in the format that its file's ending names.</summary>
internal static class TableFile
{
    /// <summary>Refuses a name that says no format, before any work is done.</summary>
    public static string Check(string path) => Ending(path) is ".csv" or ".parquet" or ".tex"
        ? path
        : throw new InputException($"{path} should end in .csv or .parquet, or in .tex for LaTeX");

    public static bool IsLatex(string? path) => path is not null && Ending(path) == ".tex";

    public static void Save(Table table, string path) =>
        AtomicFile.Write(Check(path), stream => Write(table, path, stream));

    /// <summary>Writes what a file of this name would hold, with all columns or the chosen ones.</summary>
    public static void Write(Table table, string name, Stream stream, Formula[]? columns = null)
    {
        if (IsLatex(name))
        {
            new LatexTable(table, columns).Write(stream);
            return;
        }

        table = columns is null ? table : ColumnChoice.Apply(table, columns);
        if (Ending(name) == ".parquet")
        {
            ParquetFile.WriteAsync(table, stream).GetAwaiter().GetResult();
        }
        else
        {
            Csv.Write(table, stream);
        }
    }

    private static string Ending(string path) => Path.GetExtension(path).ToLowerInvariant();
}
