using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Serving;

/// <summary>Finds the rows of a request: one point, a grid, or a row for each element of some arrays.</summary>
internal sealed class Selector(Catalog catalog)
{
    private Prototype? _last;

    public Selection Select(Request values, IReadOnlyList<ArrayOption> arrays)
    {
        if (arrays.Count > 0)
        {
            return OfArrays(values, arrays);
        }

        if (_last?.Like(values) is { } similar)
        {
            return similar;
        }

        Sweep sweep = Sweep.From(catalog, values);
        _last = sweep.Points.RowCount == 1 ? new Prototype(values, sweep) : null;
        return Selection.Of(sweep);
    }

    private static void CheckLengths(IReadOnlyList<ArrayOption> arrays)
    {
        int count = arrays[0].Elements.Length;
        if (arrays.FirstOrDefault(array => array.Elements.Length != count) is { } other)
        {
            throw new InputException(
                $"--{arrays[0].Key} has {count} elements and --{other.Key} has {other.Elements.Length}. "
                + "Arrays must be equally long");
        }

        if (count == 0)
        {
            throw new InputException($"--{arrays[0].Key}: the array is empty");
        }

        Selection.CheckSize(count);
    }

    private static Entry FirstEntry(SolverKind kind, ArrayOption array)
    {
        var entry = new Entry(array.Key, array.Elements[0], $"--{array.Key}");
        Axis axis = kind.Axes.FirstOrDefault(axis => axis.Names.Contains(array.Key))
            ?? throw entry.Refuse($"it is no axis of {kind.Name}, so it cannot be an array");
        if (entry.Text.Length > 0)
        {
            // A range or a sum would pass in a request, but is no element.
            entry.Read(axis.ParseOne);
            return entry;
        }

        string? absent = axis.AllowsNone ? Axis.NoneWord : axis.WhenAbsent;
        return entry with { Text = absent ?? throw entry.Refuse("a number is missing (at index 0 of the arrays)") };
    }

    /// <summary>The first elements are read as a whole request, which checks and fills in all the rest.</summary>
    private Selection OfArrays(Request values, IReadOnlyList<ArrayOption> arrays)
    {
        CheckLengths(arrays);
        SolverKind kind = catalog.Choose(values);
        var first = new Request([.. values.Entries, .. arrays.Select(array => FirstEntry(kind, array))]);
        Sweep sweep = Sweep.From(catalog, first);
        return sweep.Points.RowCount == 1
            ? new Prototype(first, sweep).With(arrays)
            : throw new InputException("beside an array, an axis is an array or one value, not a range or a list");
    }
}
