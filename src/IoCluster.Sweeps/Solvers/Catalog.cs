using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Solvers;

/// <summary>
/// The solvers that a program offers. The first model is the default, as is the first method of each.
/// </summary>
internal sealed class Catalog(IReadOnlyList<SolverKind> kinds)
{
    public const string ModelKey = "model";
    public const string MethodKey = "method";

    public IReadOnlyList<SolverKind> Kinds { get; } = kinds;

    /// <summary>The solver of a request that names none.</summary>
    public SolverKind Default => Kinds[0];

    /// <summary>The name of every axis and setting that some solver takes.</summary>
    public IReadOnlyList<string> ParameterNames { get; } =
        [.. kinds.SelectMany(kind => kind.Parameters).Select(parameter => parameter.Name).Distinct()];

    public SolverKind? Find(string model, string method) =>
        Kinds.FirstOrDefault(kind => kind.Model == model && kind.Method == method);

    /// <summary>The solver that a request names.</summary>
    public SolverKind Choose(Request request)
    {
        string model = Pick(request[ModelKey], [.. Kinds.Select(kind => kind.Model).Distinct()], "a model");
        SolverKind[] methods = [.. Kinds.Where(kind => kind.Model == model)];
        string[] names = [.. methods.Select(kind => kind.Method)];
        string method = Pick(request[MethodKey], names, $"a method of the {model} model");
        return methods.First(kind => kind.Method == method);
    }

    private static string Pick(Entry? entry, string[] names, string what)
    {
        if (entry is null)
        {
            return names[0];
        }

        return Spelling.Match(entry.Text, names)
            ?? throw entry.Refuse($"{Numbers.Quote(entry.Text)} is not {what}. {Spelling.Suggest(entry.Text, names)}");
    }
}
