using static System.FormattableString;

namespace IoCluster.Physics.Quench;

/// <summary>The bath's temperature and the coupling γ at one time.</summary>
internal readonly record struct Corner(double Time, double Temperature, double Gamma);

/// <summary>
/// T(t) and γ(t) from t = 0 on: straight lines between corners. Before the first corner and after the last they keep
/// that corner's values.
/// </summary>
internal sealed class Protocol
{
    private readonly Corner[] _corners;
    private readonly double[] _times;

    /// <exception cref="ArgumentException">The corners have a <see cref="Fault"/>.</exception>
    public Protocol(IReadOnlyList<Corner> corners)
    {
        if (Fault(corners) is { } fault)
        {
            throw new ArgumentException(fault);
        }

        _corners = WithoutIdleCorners(corners);
        _times = [.. _corners.Select(corner => corner.Time)];
        IsUncoupled = _corners.All(corner => corner.Gamma == 0);
    }

    /// <summary>The first is at t = 0. A corner with no change on either side of it is left out.</summary>
    public IReadOnlyList<Corner> Corners => _corners;

    /// <summary>The corner from which nothing changes any more.</summary>
    public Corner Last => _corners[^1];

    /// <summary>Whether γ is 0 throughout, so that the copies are independent and alike.</summary>
    public bool IsUncoupled { get; }

    public static Protocol Constant(double temperature, double gamma) => new([new Corner(0, temperature, gamma)]);

    /// <summary>T and γ go linearly to their end values in the given time, and then stay.</summary>
    public static Protocol Ramp(
        double temperature, double gamma, double endTemperature, double endGamma, double time) =>
        new([new Corner(0, temperature, gamma), new Corner(time, endTemperature, endGamma)]);

    /// <summary>Why these corners make no protocol, in words for the user, or null if they make one.</summary>
    public static string? Fault(IReadOnlyList<Corner> corners)
    {
        if (corners.Count == 0)
        {
            return "a protocol needs at least one row";
        }

        for (int i = 0; i < corners.Count; i++)
        {
            Corner corner = corners[i];
            if (!double.IsFinite(corner.Time) || corner.Time < 0)
            {
                return Invariant($"a protocol's times must be finite and at least 0, but one is {corner.Time}");
            }

            if (i > 0 && corner.Time <= corners[i - 1].Time)
            {
                double before = corners[i - 1].Time;
                return Invariant($"a protocol's times must rise, but t = {corner.Time} follows t = {before}");
            }

            if (!double.IsFinite(corner.Temperature) || corner.Temperature < 0)
            {
                return Invariant($"T must be finite and at least 0, but is {corner.Temperature} at t = {corner.Time}");
            }

            if (!double.IsFinite(corner.Gamma))
            {
                return Invariant($"gamma must be finite, but is {corner.Gamma} at t = {corner.Time}");
            }
        }

        return null;
    }

    /// <summary>T and γ at a time from 0 on.</summary>
    public Corner At(double time)
    {
        int next = IndexAfter(time);
        if (next == _corners.Length)
        {
            return Last with { Time = time };
        }

        Corner from = _corners[next - 1];
        Corner to = _corners[next];
        double share = (time - from.Time) / (to.Time - from.Time);
        double temperature = from.Temperature + (share * (to.Temperature - from.Temperature));
        double gamma = from.Gamma + (share * (to.Gamma - from.Gamma));
        return new Corner(time, temperature, gamma);
    }

    /// <summary>The time of the first corner after the given time, or infinity.</summary>
    public double NextCorner(double time)
    {
        int next = IndexAfter(time);
        return next < _times.Length ? _times[next] : double.PositiveInfinity;
    }

    /// <summary>Steps must end on every corner, so those at which nothing changes would only cost time.</summary>
    private static Corner[] WithoutIdleCorners(IReadOnlyList<Corner> corners)
    {
        List<Corner> kept = [corners[0] with { Time = 0 }];
        for (int i = 0; i < corners.Count; i++)
        {
            bool changesBefore = i > 0 && Differ(corners[i - 1], corners[i]);
            bool changesAfter = i + 1 < corners.Count && Differ(corners[i], corners[i + 1]);
            if (corners[i].Time > 0 && (changesBefore || changesAfter))
            {
                kept.Add(corners[i]);
            }
        }

        return [.. kept];
    }

    private static bool Differ(Corner a, Corner b) => a.Temperature != b.Temperature || a.Gamma != b.Gamma;

    /// <summary>The index of the first corner after a time, or the number of corners if there is none.</summary>
    private int IndexAfter(double time)
    {
        int found = Array.BinarySearch(_times, time);
        return found >= 0 ? found + 1 : ~found;
    }
}
