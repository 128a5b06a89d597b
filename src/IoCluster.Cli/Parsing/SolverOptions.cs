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
                uses.Key, Placeholder(uses.First().Parameter, axisPlaceholder), Describe([.. uses], catalog))),
        ];
    }

    private static string Placeholder(Parameter parameter, string ofAxis) => parameter switch
    {
        Setting { Table: not null } => "file",
        Setting => "value",
        _ => ofAxis,
    };

    private static string Choices(IEnumerable<string> names) =>
        string.Join(", ", names.Select((name, i) => i == 0 ? $"{name} (default)" : name));

    /// <summary>Such as "Random samples for each point [simulation: default 16; barrier: default 0]".</summary>
    private static string Describe(IReadOnlyList<(SolverKind Kind, Parameter Parameter)> uses, Catalog catalog)
    {
        // The default model is known by its methods. Another is named as a whole if all its methods are meant.
        string ShortName(SolverKind kind, IEnumerable<SolverKind> users)
        {
            SolverKind[] methods = [.. catalog.Kinds.Where(other => other.Model == kind.Model)];
            if (kind.Model == catalog.Kinds[0].Model && methods.Length > 1)
            {
                return kind.Method;
            }

            return methods.All(users.Contains) ? kind.Model : kind.Name;
        }

        string[] notes =
        [
            .. from use in uses
               group use.Kind by use.Parameter.Default into users
               let names = users.Select(kind => ShortName(kind, users)).Distinct()
               let who = users.Count() == catalog.Kinds.Count ? null : string.Join(", ", names)
               let usual = users.Key is null ? null : $"default {users.Key}"
               let note = string.Join(": ", new[] { who, usual }.OfType<string>())
               where note.Length > 0
               select note,
        ];
        string meaning = uses[0].Parameter.Meaning;
        string sentence = char.ToUpperInvariant(meaning[0]) + meaning[1..];
        return sentence + (notes.Length > 0 ? $" [{string.Join("; ", notes)}]" : "");
    }
}
