using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Grids;

/// <summary>
/// What lies between two neighbouring values of an axis. It is at the edge if one end has no finite τ.
/// </summary>
internal sealed record Interval(int Axis, double From, double To, double Error, bool AtEdge)
{
    /// <summary>False when the ends are too close for a value of 12 digits between them.</summary>
    public bool CanBeHalved => To - From >= Math.Max(1e-12, 1e-9 * Math.Max(Math.Abs(From), Math.Abs(To)));

    /// <summary>The shortest decimal near the middle.</summary>
    public double Middle
    {
        get
        {
            double exact = (From + To) / 2;
            double leeway = (To - From) / 25;
            IEnumerable<double> shortestFirst = Enumerable.Range(1, 12).Select(digits => AxisText.Round(exact, digits));
            return shortestFirst.First(value => Math.Abs(value - exact) <= leeway);
        }
    }
}
