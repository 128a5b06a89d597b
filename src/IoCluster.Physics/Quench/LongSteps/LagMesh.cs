using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Quench.LongSteps;

/// <summary>An edge between two cells of lags τ = t − t′.</summary>
/// <param name="Lag">Where it is at the mesh's own time.</param>
/// <param name="Speed">dτ/dt: 0 if it keeps its lag, and 1 if it keeps its t′.</param>
internal readonly record struct Edge(double Lag, double Speed);

/// <summary>
/// Cells that cover the lags from 0 to t, and move with t. Those near the diagonal keep their lag, those near a corner
/// of the protocol or before it keep their t′, and those between stretch. Late in a quench, C and G then change slowly
/// at every node, however fast they change from one node to the next.
/// </summary>
/// <param name="Time">The t at which the edges are given.</param>
/// <param name="Edges">By rising lag. The first is the diagonal, and the last is t′ = 0.</param>
internal sealed record LagMesh(double Time, Edge[] Edges)
{
    public int Cells => Edges.Length - 1;

    public int Nodes => (Radau.Degree * Cells) + 1;

    /// <summary>The cell whose equation holds at a node. The diagonal counts with the first.</summary>
    public static int CellOf(int node) => Math.Max(0, node - 1) / Radau.Degree;

    /// <summary>The number of a node within that cell: 0 for the diagonal, and otherwise from 1 to 8.</summary>
    public static int PlaceInCell(int node) => node - (Radau.Degree * CellOf(node));

    public static LagMesh Read(BinaryReader reader)
    {
        double time = reader.ReadDouble();
        List<Edge> edges = reader.ReadList(from => new Edge(Lag: from.ReadDouble(), Speed: from.ReadDouble()));
        return new LagMesh(time, [.. edges]);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Time);
        writer.WriteList(Edges, edge => writer.WriteDoubles([edge.Lag, edge.Speed]));
    }

    /// <summary>The lag of an edge at a time.</summary>
    [MethodImpl(AggressiveInlining)]
    public double EdgeAt(int edge, double time) => Edges[edge].Lag + (Edges[edge].Speed * (time - Time));

    [MethodImpl(AggressiveInlining)]
    public double Length(int cell, double time) => EdgeAt(cell + 1, time) - EdgeAt(cell, time);

    public double LagOf(int node, double time)
    {
        int cell = CellOf(node);
        return EdgeAt(cell, time) + (Length(cell, time) * Radau.Node(PlaceInCell(node)));
    }

    /// <summary>dτ/dt of a node.</summary>
    public double SpeedOf(int node)
    {
        int cell = CellOf(node);
        double x = Radau.Node(PlaceInCell(node));
        return ((1 - x) * Edges[cell].Speed) + (x * Edges[cell + 1].Speed);
    }

    /// <summary>The length of the longest cell from the diagonal up to this lag.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double LongestUpTo(double lag, double time)
    {
        double longest = 0;
        for (int cell = 0; cell < Cells && EdgeAt(cell, time) <= lag; cell++)
        {
            longest = double.MaxNative(longest, Length(cell, time));
        }

        return longest;
    }

    /// <summary>The cell that holds a lag, searching from a cell that is likely to be near it.</summary>
    [MethodImpl(AggressiveInlining)]
    public int Find(double lag, double time, int near)
    {
        int cell = Math.Min(near, Cells - 1);
        while (cell > 0 && lag < EdgeAt(cell, time))
        {
            cell--;
        }

        while (cell < Cells - 1 && lag > EdgeAt(cell + 1, time))
        {
            cell++;
        }

        return cell;
    }

    /// <summary>
    /// Writes the weights that interpolate to a lag, and returns the first of the nodes that they are for.
    /// </summary>
    /// <param name="lag">From 0 to the time.</param>
    /// <param name="time">The row's t.</param>
    /// <param name="cell">Where to begin the search. It becomes the cell that was found.</param>
    /// <param name="weights">For the nodes of that cell.</param>
    [MethodImpl(AggressiveInlining)]
    public int Locate(double lag, double time, ref int cell, Span<double> weights)
    {
        int found = Find(lag, time, near: cell);

        // The cell at the diagonal starts with no length, at t = 0 and at each corner.
        double length = Length(found, time);
        double x = length > 0 ? (lag - EdgeAt(found, time)) / length : 0;
        Radau.Rule.Basis(x, weights);
        cell = found;
        return Radau.Degree * found;
    }
}
