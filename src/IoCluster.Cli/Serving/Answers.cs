using System.Text.Json.Serialization;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Serving;

/// <summary>The answer to <c>solve</c> or <c>curves</c>. A table goes column by column, as in a data frame.</summary>
internal sealed record AnswerJson(
    ColumnJson[] Rows,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] ColumnJson[]? Curves,
    AboutJson About,
    string[] Notes,
    string? Caveat);

/// <summary>One column of a table. Its type is "real", "whole" or "text".</summary>
internal sealed record ColumnJson(string Name, string Type, ColumnCells Values)
{
    public static ColumnJson[] AllOf(Field[] fields, Cell[][] lines) =>
        [.. fields.Select((field, place) => new ColumnJson(field.Name, TypeOf(field), new ColumnCells(lines, place)))];

    private static string TypeOf(Field field) => field.Kind switch
    {
        FieldKind.Real => "real",
        FieldKind.Whole => "whole",
        _ => "text",
    };
}

/// <summary>The program, the solver and the settings that an answer was computed with.</summary>
internal sealed record AboutJson(
    string Version, string Model, string Method, int Revision, IReadOnlyDictionary<string, string> Settings)
{
    public static AboutJson Of(SolverSetup setup)
    {
        SolverKind kind = setup.Kind;
        return new AboutJson(ProgramVersion.Text, kind.Model, kind.Method, kind.Revision, Json.SettingsOf(setup));
    }
}

/// <summary>The answer to a request that was refused or has failed, with the exit code that a command gives.</summary>
internal sealed record ErrorJson(string Error, int Code);

/// <summary>
/// The names of these records' properties become the keys that callers read, so they must not change. Only the code
/// for writing is generated, since setting up the rest would slow the first answer.
/// </summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Serialization,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[JsonSerializable(typeof(AnswerJson))]
[JsonSerializable(typeof(ErrorJson))]
internal sealed partial class Answers : JsonSerializerContext;
