using System.CommandLine;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Parsing;

/// <summary>The options that choose a solver and set its parameters, made from what the solvers declare.</summary>
internal static class SolverOptions
{
    public static IEnumerable<Option> Of(Catalog catalog, string axisPlaceholder)
    {
        var parameters = catalog.Kinds
            .SelectMany(kind => kind.Parameters, (kind, parameter) => (Kind: kind, Parameter: parameter))
            .GroupBy(use => use.Parameter.Name)
            .OrderBy(uses => uses.First().Parameter is Setting);
        IEnumerable<IGrouping<string, SolverKind>> models = catalog.Kinds.GroupBy(kind => kind.Model);
        IEnumerable<string> methods =
            models.Where(model => model.Count() > 1).Select(m => $"for {m.Key}: {Choices(m.Select(k => k.Method))}");
        return
        [
            CommandLine.Value(Catalog.ModelKey, "name", $"The model: {Choices(models.Select(model => model.Key))}"),
            CommandLine.Value(Catalog.MethodKey, "name", $"The method {string.Join("; ", methods)}".TrimEnd()),
            .. parameters.Select(uses => CommandLine.Value(
                uses.Key, uses.First().Parameter is Setting ? "value" : axisPlaceholder, Describe([.. uses], catalog))),
        ];
    }

    private static string Choices(IEnumerable<string> names) =>
        string.Join(", ", names.Select((name, i) => i == 0 ? $"{name} (default)" : name));

    /// <summary>Such as "Random samples for each point [simulation: default 16; barrier: default 0]".</summary>
    private static string Describe(IReadOnlyList<(SolverKind Kind, Parameter Parameter)> uses, Catalog catalog)
    {
        string ShortName(SolverKind kind) =>
            catalog.Kinds.Count(other => other.Model == kind.Model) > 1 ? kind.Method : kind.Model;
        string[] notes =
        [
            .. from use in uses
               group use.Kind by use.Parameter.Default into users
               let who = users.Count() == catalog.Kinds.Count ? null : string.Join(", ", users.Select(ShortName))
               let note = string.Join(": ", new[] { who, users.Key is null ? null : $"default {users.Key}" }.OfType<string>())
               where note.Length > 0
               select note,
        ];
        string meaning = uses[0].Parameter.Meaning;
        return char.ToUpperInvariant(meaning[0]) + meaning[1..] + (notes.Length > 0 ? $" [{string.Join("; ", notes)}]" : "");
    }
}
