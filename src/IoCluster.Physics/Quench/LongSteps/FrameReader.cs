namespace IoCluster.Physics.Quench.LongSteps;

/// <summary>Reads the curves of a quench off the frames of its long steps.</summary>
internal sealed class FrameReader(QuenchEquations equations, double waitingTime)
{
    /// <summary>
    /// The curves over a frame's stretch. Soon after the waiting time, C and χ change too fast for one polynomial over
    /// the stretch. So it is cut wherever t − t′ passes from one cell of lags into the next.
    /// </summary>
    public IEnumerable<Piece> Curves(Frame frame)
    {
        double start = frame.Start;
        foreach (double end in CrossingTimes(frame).Where(time => time < frame.End).Append(frame.End))
        {
            if (end > start)
            {
                yield return Piece.Of(start, end, time => At(frame, time));
                start = end;
            }
        }
    }

    private QuenchReading At(Frame frame, double time)
    {
        Row row = frame.RowAt(time);

        // ∫₀ᵗ K ∘ G ds by Radau's rule, in which the first node of a cell has no weight.
        Matrix2 integral = default;
        for (int node = 1; node < row.Values.Length; node++)
        {
            int cell = LagMesh.CellOf(node);
            double weight = frame.Mesh.Length(cell, time) * Radau.Weight(LagMesh.PlaceInCell(node));
            (Matrix2 c, Matrix2 g) = row.Values[node];
            integral += weight * Matrix2.Entrywise(equations.Derivative(c, order: 1), g);
        }

        (double First, double Second) energies = equations.Energies(integral, row.Values[^1].C);
        double lag = time - waitingTime;
        Matrix2 correlation = lag < 0 ? default : row.ValueAt(frame.Mesh, lag).C;
        double overlap = (row.Values[0].C.M12 + row.Values[0].C.M21) / 2;
        return QuenchReading.Of(time, energies, row.Mu, overlap, correlation, Chi(frame.Mesh, row, lag));
    }

    /// <summary>χ₁₁ = ∫ G₁₁ dτ from 0 to the lag.</summary>
    private static double Chi(LagMesh mesh, Row row, double lag)
    {
        double chi = 0;
        for (int cell = 0; cell < mesh.Cells && mesh.EdgeAt(cell, row.Time) < lag; cell++)
        {
            double start = mesh.EdgeAt(cell, row.Time);
            double length = Math.Min(lag, mesh.EdgeAt(cell + 1, row.Time)) - start;
            for (int j = 0; j < Gauss.Count; j++)
            {
                Pair value = row.ValueAt(mesh, start + (length * Gauss.Node(j)));
                chi += length * Gauss.Weight(j) * value.G.M11;
            }
        }

        return chi;
    }

    /// <summary>The times at which the lag t − t′ passes the edges of the mesh, in rising order.</summary>
    private IEnumerable<double> CrossingTimes(Frame frame)
    {
        // This solves t − t′ = Lag + Speed·(t − the mesh's time). An edge with the speed 1 is never passed.
        double CrossingTime(Edge edge) => (waitingTime + edge.Lag - (edge.Speed * frame.Mesh.Time)) / (1 - edge.Speed);
        return frame.Mesh.Edges.Where(edge => edge.Speed < 1).Select(CrossingTime).Order();
    }
}
