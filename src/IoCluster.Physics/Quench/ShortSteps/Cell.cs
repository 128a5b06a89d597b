namespace IoCluster.Physics.Quench.ShortSteps;

/// <summary>
/// A stretch of time with 8 Gauss nodes. One of length 0 is an instant: its nodes coincide and have no weight, so it
/// follows C(t,t′) at that t′ exactly, and takes no part in any integral.
/// </summary>
internal readonly record struct Cell(double Start, double End)
{
    public double Length => End - Start;

    public bool IsInstant => End == Start;

    public double Node(int j) => Start + (Length * Gauss.Node(j));
}
