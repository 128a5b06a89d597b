using System.CommandLine;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Parsing;

/// <summary>The options that choose a solver and set its parameters, made from what the solvers declare.</summary>
internal static class SolverOptions
{
    /// <summary>The model and the method come first, then the axes, and then the settings.</summary>
    public static IEnumerable<Option> Of(Catalog catalog, string axisPlaceholder)
    {
        string models = Choices(catalog.Kinds.Select(kind => kind.Model).Distinct());
        yield return CommandLine.Value(Catalog.ModelKey, "name", $"The model: {models}");
        yield return CommandLine.Value(Catalog.MethodKey, "name", $"The method {Methods(catalog)}".TrimEnd());

        IEnumerable<IGrouping<string, Use>> usesByName = catalog.Kinds
            .SelectMany(kind => kind.Parameters, (kind, parameter) => new Use(kind, parameter))
            .GroupBy(use => use.Parameter.Name)
            .OrderBy(uses => uses.First().Parameter is Setting);
        foreach (IGrouping<string, Use> uses in usesByName)
        {
            string placeholder = Placeholder(uses.First().Parameter, axisPlaceholder);
            yield return CommandLine.Value(uses.Key, placeholder, Describe([.. uses], catalog));
        }
    }

    public static bool NamesASolver(this Request options) =>
        options.FirstOf(Catalog.ModelKey, Catalog.MethodKey) is not null;

    /// <summary>The methods of each model that has more than one.</summary>
    private static string Methods(Catalog catalog)
    {
        IEnumerable<string> ofModels = catalog.Kinds
            .GroupBy(kind => kind.Model, kind => kind.Method)
            .Where(methods => methods.Count() > 1)
            .Select(methods => $"for {methods.Key}: {Choices(methods)}");
        return string.Join("; ", ofModels);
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
    private static string Describe(Use[] uses, Catalog catalog)
    {
        string meaning = uses[0].Parameter.Meaning;
        string sentence = char.ToUpperInvariant(meaning[0]) + meaning[1..];
        IEnumerable<string> notes = uses
            .GroupBy(use => use.Parameter.Default, use => use.Kind)
            .Select(users => Note(users.Key, [.. users], catalog))
            .OfType<string>();
        string allNotes = string.Join("; ", notes);
        return allNotes.Length > 0 ? $"{sentence} [{allNotes}]" : sentence;
    }

    /// <summary>Names a default, if there is one, and the solvers that have it, unless all do.</summary>
    private static string? Note(string? defaultValue, SolverKind[] users, Catalog catalog)
    {
        string? usual = defaultValue is null ? null : $"default {defaultValue}";
        if (users.Length == catalog.Kinds.Count)
        {
            return usual;
        }

        string names = string.Join(", ", users.Select(kind => ShortName(kind, users, catalog)).Distinct());
        return usual is null ? names : $"{names}: {usual}";
    }

    /// <summary>The default model goes by its methods. Another goes by its name if all its methods are meant.</summary>
    private static string ShortName(SolverKind kind, SolverKind[] users, Catalog catalog)
    {
        SolverKind[] methods = [.. catalog.Kinds.Where(other => other.Model == kind.Model)];
        if (kind.Model == catalog.Default.Model && methods.Length > 1)
        {
            return kind.Method;
        }

        return methods.All(users.Contains) ? kind.Model : kind.Name;
    }

    /// <summary>A parameter as one solver declares it.</summary>
    private sealed record Use(SolverKind Kind, Parameter Parameter);
}
