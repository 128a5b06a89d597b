using IoCluster.Sweeps.Grids;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// Sees to it that each start is computed once. The first run that needs a start computes it, and the others that need
/// it wait until it is saved. This only saves work: a run that is handed out with no start computes the same one
/// itself.
/// </summary>
internal sealed class StartClaims
{
    private readonly Dictionary<double[], Group> _groups = new(PointComparer.Instance);

    /// <summary>
    /// True if this unit may be handed out. Then its start is whole, or no unit of any task is computing it.
    /// </summary>
    public bool TryClaim(double[] origin, int index, long unit, Predicate<long> isOut)
    {
        Group group = GroupOf(origin);
        if (group.Whole[index])
        {
            return true;
        }

        if (group.Claims.TryGetValue(index, out long claimant) && claimant != unit && isOut(claimant))
        {
            return false;
        }

        group.Claims[index] = unit;
        return true;
    }

    /// <summary>
    /// Takes back the claim of a unit that goes on from a state of its own. It computes no start, so no other unit
    /// should wait for it.
    /// </summary>
    public void Withdraw(double[] origin, int index, long unit)
    {
        Dictionary<int, long> claims = GroupOf(origin).Claims;
        if (claims.GetValueOrDefault(index) == unit)
        {
            claims.Remove(index);
        }
    }

    public void NoteWhole(double[] origin, int index)
    {
        Group group = GroupOf(origin);
        group.Whole[index] = true;
        group.Claims.Remove(index);
    }

    private Group GroupOf(double[] origin)
    {
        if (!_groups.TryGetValue(origin, out Group? group))
        {
            group = new Group(new Marks(), []);
            _groups[origin] = group;
        }

        return group;
    }

    /// <summary>
    /// The starts of one point, by index: those that are whole, and for each other one the unit that is computing it.
    /// </summary>
    private sealed record Group(Marks Whole, Dictionary<int, long> Claims);
}
