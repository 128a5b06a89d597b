using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Plots;

/// <summary>Finds the values of sweeps' axes that <c>--where</c> means.</summary>
internal static class Conditions
{
    /// <summary>A value may be cut short to four digits, as it is in a legend.</summary>
    private const double Slack = 5e-4;

    /// <summary>A condition holds for each sweep that has its axis. Each value must be in one of them.</summary>
    public static SweepSlice[] Narrow(IReadOnlyList<SweepSlice> views, string text)
    {
        SweepSlice[] narrowed = [.. views];
        string[] coordinates = [.. views.SelectMany(view => view.Coordinates).Distinct()];
        foreach (Condition condition in Condition.Parse(text, coordinates, "an axis of this sweep"))
        {
            narrowed = Narrow(narrowed, condition);
        }

        return narrowed;
    }

    /// <summary>The value that is nearest to the wanted one, which may be infinite.</summary>
    public static double Nearest(double wanted, double[] values) =>
        values.MinBy(value => value == wanted ? 0 : Math.Abs(value - wanted));

    private static SweepSlice[] Narrow(SweepSlice[] views, Condition condition)
    {
        string axis = condition.Column;
        SweepSlice[] concerned = [.. views.Where(view => view.Coordinates.Contains(axis))];
        Dictionary<SweepSlice, double[]> values = concerned.ToDictionary(view => view, view => view.ValuesOf(axis));
        (double From, double To)[] wanted = condition.Spans(concerned[0].AxisOf(axis));
        double[] all = [.. values.Values.SelectMany(each => each)];
        foreach ((double From, double To) span in wanted)
        {
            RefuseIfAbsent(axis, span, all);
        }

        SweepSlice Keep(SweepSlice view)
        {
            double[] found = [.. wanted.SelectMany(span => Within(span, values[view]))];
            if (found.Length == 0)
            {
                throw new InputException($"{view.Name} has none of these values of {axis}");
            }

            return view.At(axis, found);
        }

        return [.. views.Select(view => values.ContainsKey(view) ? Keep(view) : view)];
    }

    /// <summary>The values in a range. For a single value it is the nearest one, if that is near enough.</summary>
    private static IEnumerable<double> Within((double From, double To) span, double[] values)
    {
        if (span.From < span.To)
        {
            return values.Where(value => value >= span.From && value <= span.To);
        }

        double nearest = Nearest(span.From, values);
        bool isNear = double.IsFinite(span.From) && Math.Abs(nearest - span.From) <= Slack * Math.Abs(span.From);
        return isNear || nearest == span.From ? [nearest] : [];
    }

    private static void RefuseIfAbsent(string axis, (double From, double To) span, double[] values)
    {
        if (!Within(span, values).Any())
        {
            string from = Axis.Format(span.From);
            string wanted = span.From < span.To ? $"from {from} to {Axis.Format(span.To)}" : from;
            string nearest = Axis.Format(Nearest(span.From, values));
            throw new InputException($"no {axis} is {wanted}: the nearest is {nearest}");
        }
    }
}
