namespace IoCluster.Physics.Quench;

/// <summary>
/// Writes the curves of the steps into the history, with their error. It lets some steps gather first, and replaces
/// them by as few polynomials as follow them closely, so that a million steps leave a history of a few hundred pieces.
/// </summary>
internal sealed class Recorder(QuenchEquations equations, double tolerance, QuenchHistory history)
{
    /// <summary>Steps gather for this share of the time so far. A run passes its goal by no more than that.</summary>
    private const double GatheringShare = 1.0 / 32;

    /// <summary>No more steps than this gather, since a saved state must hold them all.</summary>
    private const int MostGathered = 512;

    /// <summary>The share of the tolerance that may be lost in joining steps. It is added to the error.</summary>
    private const double JoiningShare = 0.02;

    /// <summary>
    /// That loss is measured at the nodes, and is up to twice as large at the ends of a piece. So it counts so many
    /// times, which leaves a margin.
    /// </summary>
    private const double LossFactor = 3;

    private List<Piece> _gathered = [];

    public QuenchHistory History => history;

    /// <summary>The error of the energies in the newest step.</summary>
    public double EnergyError { get; private set; }

    public static Recorder Read(BinaryReader reader, QuenchEquations equations, double tolerance) =>
        new(equations, tolerance, QuenchHistory.Read(reader))
        {
            _gathered = reader.ReadList(Piece.Read),
            EnergyError = reader.ReadDouble(),
        };

    public void Write(BinaryWriter writer)
    {
        history.Write(writer);
        writer.WriteList(_gathered, piece => piece.Write(writer));
        writer.Write(EnergyError);
    }

    /// <summary>
    /// Takes the next steps of the fine solution. Their error is their distance from the coarse one. That distance can
    /// pass through zero by chance, so the error is not allowed to fall faster than 1/t.
    /// </summary>
    public void Record(IReadOnlyList<Piece> fine, double distance)
    {
        double remembered = EnergyError * fine[0].Start / fine[^1].End;
        EnergyError = Math.Max(distance, remembered);

        // Where one kind of step takes over from the other, it has gone over some times that are known already.
        double known = _gathered.Count == 0 ? history.End : _gathered[^1].End;
        if (fine[^1].End <= known)
        {
            return;
        }

        foreach (Piece piece in fine.Where(piece => piece.End > known))
        {
            _gathered.Add(piece.From(known) with { EnergyError = EnergyError });
        }

        double now = _gathered[^1].End;
        if (now - history.End >= GatheringShare * now || _gathered.Count >= MostGathered)
        {
            Flush();
        }
    }

    /// <summary>Puts all the steps that have gathered into the history.</summary>
    public void Flush()
    {
        Store([.. _gathered]);
        _gathered.Clear();
    }

    /// <summary>The least-squares polynomials over all of these steps.</summary>
    private static Piece Join(Piece[] steps)
    {
        // The value at node i is (1/wᵢ) ∫₀¹ ℓᵢ(x) y(x) dx, and the integral is summed over the nodes j of each step.
        Piece joined = Piece.Zero(steps[0].Start, steps[^1].End);
        Span<double> basis = stackalloc double[Gauss.Count];
        foreach (Piece step in steps)
        {
            for (int j = 0; j < Gauss.Count; j++)
            {
                Gauss.Rule.Basis(Place(joined, step, j), basis);
                double weight = Gauss.Weight(j) * step.Length / joined.Length;
                foreach (Curve curve in Piece.Curves)
                {
                    for (int i = 0; i < Gauss.Count; i++)
                    {
                        joined[curve][i] += weight * basis[i] / Gauss.Weight(i) * step[curve][j];
                    }
                }
            }
        }

        return joined;
    }

    /// <summary>Where a node of a step lies in the joined piece, from 0 to 1.</summary>
    private static double Place(Piece joined, Piece step, int node) =>
        (step.Start - joined.Start + (step.Length * Gauss.Node(node))) / joined.Length;

    /// <summary>The largest distance of the joined curve from that of the steps, at their nodes.</summary>
    private static double Loss(Piece joined, Piece[] steps, Curve curve)
    {
        double loss = 0;
        foreach (Piece step in steps)
        {
            for (int j = 0; j < Gauss.Count; j++)
            {
                double kept = Gauss.Rule.Interpolate(joined[curve], Place(joined, step, j));
                loss = Math.Max(loss, Math.Abs(kept - step[curve][j]));
            }
        }

        return loss;
    }

    /// <summary>Stores the steps as one piece if that loses little, and otherwise tries each half of them.</summary>
    private void Store(Piece[] steps)
    {
        if (steps.Length <= 1)
        {
            Array.ForEach(steps, history.Add);
            return;
        }

        Piece joined = Join(steps);
        if (Piece.Curves.All(curve => Loss(joined, steps, curve) <= AllowedLoss(curve)))
        {
            double loss = Math.Max(Loss(joined, steps, Curve.Energy1), Loss(joined, steps, Curve.Energy2));
            double error = steps.Max(step => step.EnergyError) + (LossFactor * loss);
            history.Add(joined with { EnergyError = error });
            return;
        }

        Store(steps[..(steps.Length / 2)]);
        Store(steps[(steps.Length / 2)..]);
    }

    /// <summary>
    /// What a curve may lose in joining. μ and χ are only drawn, so they may lose the whole tolerance, in their own
    /// units.
    /// </summary>
    private double AllowedLoss(Curve curve) => curve switch
    {
        Curve.Energy1 or Curve.Energy2 => JoiningShare * tolerance,
        Curve.Mu1 or Curve.Mu2 => tolerance / equations.EnergyScale * equations.Rate,
        Curve.Chi11 => tolerance / equations.EnergyScale / equations.Rate,
        _ => JoiningShare * tolerance / equations.EnergyScale,
    };
}
