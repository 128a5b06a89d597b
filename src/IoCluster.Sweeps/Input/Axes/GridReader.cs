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
        SolverKind kind = setup.Kind;
        var axes = new List<GridAxis>();
        foreach (Axis axis in kind.Axes)
        {
            Entry? scaled = axis.Alternative is { } scale ? request[scale.Name] : null;
            if (scaled is not null && request[axis.Name] is { } both)
            {
                throw both.Refuse($"{axis.Name} and {scaled.Key} are the same axis: give only one of them");
            }

            Entry? entry = scaled ?? request[axis.Name];
            bool canBeGiven = axis.CanFollow(axes.Select(earlier => earlier.Name));
            if (entry is not null && !canBeGiven)
            {
                throw entry.Refuse(LacksNeeded(axis));
            }

            if (entry is null && canBeGiven && axis.DefaultUnder?.Invoke(setup) is { } implied)
            {
                entry = new Entry(axis.Name, implied, $"--{axis.Name}");
            }

            if (entry is not null || !axis.IsOptional)
            {
                entry ??= new Entry(axis.Name, axis.Default ?? throw Missing(axis), $"--{axis.Name}");
                AxisScale? typedScale = scaled is null ? null : axis.Alternative;
                axes.Add(entry.Read(text => ReadAxis(kind, axis, text, typedScale, axes)));
            }
        }

        var grid = new Grid(Frame.Of(kind.Axes, axes.Select(axis => axis.Name)), axes, baseline);
        return refined ? Refinement.FirstRound(grid) : grid;
    }

    /// <summary>Why an axis is refused that was given without the one that it needs.</summary>
    public static string LacksNeeded(Axis axis) =>
        $"it is {axis.Meaning}, and goes with --{string.Join(" or --", axis.GoesWith)}. "
        + "Give that too, or leave this out";

    /// <summary>A point for each combination of the earlier axes' values on which a scale depends.</summary>
    private static IEnumerable<double[]> Contexts(SolverKind kind, AxisScale? scale, List<GridAxis> earlier)
    {
        IEnumerable<double[]> points = [[]];
        foreach (Axis axis in kind.Axes)
        {
            IEnumerable<double> values = scale?.DependsOn.Contains(axis.Name) == true
                ? earlier.Find(given => given.Axis == axis)?.Values ?? [axis.AbsentValue]
                : [double.NaN];
            points = points.SelectMany(_ => values, (point, value) => (double[])[.. point, value]);
        }

        return points;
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
        catch (InputException refusal) when (axis.Alternative is { } other && scale is null
            && other.Origin is { } origin
            && text.Replace("_", "").Contains(origin.Replace("_", ""), StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                $"{refusal.Message}. For the distance from {origin}, give --{other.Name}, as in 1e-3");
        }
        catch (InputException refusal) when (!axis.Bounds.Whole && AxisText.MayHaveDecimalComma(text)
            && !refusal.Message.Contains(AxisText.DecimalCommaHint, StringComparison.Ordinal))
        {
            throw new InputException($"{refusal.Message}. {AxisText.DecimalCommaHint}");
        }
    }

    private static InputException Missing(Axis axis)
    {
        string otherWay = axis.Alternative is { } scale ? $": give it, or --{scale.Name}" : "";
        return new InputException($"--{axis.Name} ({axis.Meaning}) is missing{otherWay}");
    }
}
