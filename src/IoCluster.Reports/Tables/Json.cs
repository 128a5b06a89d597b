using System.Text.Json;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Tables;

/// <summary>Tables as JSON. Infinity and a value that does not apply are both <c>null</c>.</summary>
internal static class Json
{
    /// <summary>A table as an array with an object for each line.</summary>
    public static string Text(Table table)
    {
        JsonLine[] lines = [.. table.Lines.Select(line => JsonLine.Of(table.Fields, line))];
        return JsonSerializer.Serialize(lines, TableJson.Default.JsonLineArray);
    }

    /// <summary>One line of a table as an object.</summary>
    public static string Text(IReadOnlyList<Field> fields, Cell[] line) =>
        JsonSerializer.Serialize(JsonLine.Of(fields, line), TableJson.Default.JsonLine);

    /// <summary>A solver's settings, with the long ones abridged.</summary>
    public static IReadOnlyDictionary<string, string> SettingsOf(SolverSetup setup) =>
        setup.Values.ToDictionary(setting => setting.Key, setting => Setting.Brief(setting.Value));
}
