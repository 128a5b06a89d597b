using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// Makes a grid of the axes of a request, and refuses values that are out of bounds or do not go together.
/// </summary>
internal static class GridReader
{
    public static Grid Read(SolverSetup setup, Request request, Baseline? baseline, bool refined)
    {
        List<GridAxis> axes = [];
        foreach (Axis axis in setup.Kind.Axes)
        {
            if (EntryFor(axis, request, setup, axes) is { } entry)
            {
                AxisScale? scale = entry.Key == axis.Name ? null : axis.Alternative;
                axes.Add(entry.Read(text => ReadAxis(setup.Kind, axis, text, scale, axes)));
            }
        }

        Frame frame = Frame.Of(setup.Kind.Axes, axes.Select(axis => axis.Name));
        var grid = new Grid(frame, axes, baseline);
        return refined ? Refinement.FirstRound(grid) : grid;
    }

    /// <summary>Why an axis is refused that was given without the one that it needs.</summary>
    public static string LacksNeeded(Axis axis) =>
        $"it is {axis.Meaning}, and goes with --{string.Join(" or --", axis.GoesWith)}. "
        + "Give that too, or leave this out";

    /// <summary>What was typed for an axis, or else its default. Null for an optional axis that is left out.</summary>
    private static Entry? EntryFor(Axis axis, Request request, SolverSetup setup, List<GridAxis> earlier)
    {
        Entry? onOwnScale = request[axis.Name];
        Entry? onOtherScale = axis.Alternative is { } scale ? request[scale.Name] : null;
        if (onOwnScale is not null && onOtherScale is not null)
        {
            throw onOwnScale.Refuse($"{axis.Name} and {onOtherScale.Key} are the same axis: give only one of them");
        }

        bool canBeGiven = axis.CanFollow(earlier.Select(other => other.Name));
        if ((onOwnScale ?? onOtherScale) is { } typed)
        {
            return canBeGiven ? typed : throw typed.Refuse(LacksNeeded(axis));
        }

        if (canBeGiven && axis.DefaultUnder?.Invoke(setup) is { } implied)
        {
            return Entry.Option(axis.Name, implied);
        }

        return axis.IsOptional ? null : Entry.Option(axis.Name, axis.Default ?? throw Missing(axis));
    }

    /// <summary>
    /// A point for each combination of the earlier axes' values on which a scale depends. Its other coordinates are
    /// NaN.
    /// </summary>
    private static IEnumerable<double[]> Contexts(SolverKind kind, AxisScale? scale, List<GridAxis> earlier)
    {
        IEnumerable<double> ValuesOf(Axis axis)
        {
            if (scale is null || !scale.DependsOn.Contains(axis.Name))
            {
                return [double.NaN];
            }

            GridAxis? given = earlier.Find(other => other.Axis == axis);
            return given?.Values ?? [axis.AbsentValue];
        }

        return Combinations.Of(kind.Axes.Select(ValuesOf));
    }

    private static GridAxis ReadAxis(
        SolverKind kind, Axis axis, string text, AxisScale? scale, List<GridAxis> earlier)
    {
        try
        {
            var values = new GridAxis(axis, axis.Parse(text), scale);

            // A grid that is too large is refused for that, before its combinations are gone through.
            if (Grid.RowsOf([.. earlier, values]) <= Grid.MaxPoints)
            {
                values.Check(Contexts(kind, scale, earlier));
                earlier.ForEach(values.CheckBeside);
            }

            return values;
        }
        catch (InputException refusal)
        {
            string? hint = HintAtOtherScale(axis, text, scale) ?? HintAtDecimalComma(axis, text, refusal);
            if (hint is null)
            {
                throw;
            }

            throw new InputException($"{refusal.Message}. {hint}");
        }
    }

    /// <summary>Someone who types <c>--T 1.01Td</c> wants <c>--epsilon</c>.</summary>
    private static string? HintAtOtherScale(Axis axis, string text, AxisScale? typedScale)
    {
        if (typedScale is not null || axis.Alternative is not { Origin: { } origin } other)
        {
            return null;
        }

        bool namesOrigin = text.Replace("_", "").Contains(origin.Replace("_", ""), StringComparison.OrdinalIgnoreCase);
        return namesOrigin ? $"For the distance from {origin}, give --{other.Name}, as in 1e-3" : null;
    }

    private static string? HintAtDecimalComma(Axis axis, string text, InputException refusal)
    {
        bool mayHaveOne = !axis.Bounds.Whole && AxisText.MayHaveDecimalComma(text);
        bool saysItAlready = refusal.Message.Contains(AxisText.DecimalCommaHint, StringComparison.Ordinal);
        return mayHaveOne && !saysItAlready ? AxisText.DecimalCommaHint : null;
    }

    private static InputException Missing(Axis axis)
    {
        string otherWay = axis.Alternative is { } scale ? $": give it, or --{scale.Name}" : "";
        return new InputException($"--{axis.Name} ({axis.Meaning}) is missing{otherWay}");
    }
}
