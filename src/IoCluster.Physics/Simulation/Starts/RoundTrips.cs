using System.Runtime.InteropServices;
using static IoCluster.Physics.Simulation.Spins;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// Follows the replicas of both copies up and down the ladder. A round trip leads from the coldest rung to the hottest
/// and back, and counts only if the replica has on the way lost its overlap with where it set out.
/// </summary>
internal sealed class RoundTrips
{
    /// <summary>A lower overlap means another valley, since within one the overlap is above one half.</summary>
    private const double ForgottenOverlap = 0.25;

    private readonly int _n;
    private readonly bool _hasMirrorImages;

    /// <summary>[copy][rung]: the replica that is now on that rung.</summary>
    private readonly Replica[][] _replicas;

    public RoundTrips(Landscape landscape, int rungs)
    {
        _n = landscape.N;
        _hasMirrorImages = landscape.HasMirrorImages;
        Spins[] homes = Many(rungs, _n);
        Replica[] ReplicasOf(int copy) => Array.ConvertAll(homes, home => new Replica(home, copy));
        _replicas = [ReplicasOf(0), ReplicasOf(1)];
    }

    public bool AllHaveMadeOne => _replicas.All(ladder => ladder.All(replica => replica.Trips >= 1));

    /// <summary>Notes that a rung and the next have exchanged their replicas.</summary>
    public void Swap(int copy, int rung) => _replicas[copy].AsSpan(rung, 2).Reverse();

    /// <summary>To be called after each sweep, with the spins on each rung.</summary>
    public void Observe(Spins[] spins)
    {
        for (int copy = 0; copy < 2; copy++)
        {
            Replica hottest = _replicas[copy][^1];
            double overlap = Dot(spins[^1][copy], hottest.Home) / _n;
            double likeness = _hasMirrorImages ? Math.Abs(overlap) : overlap;
            if (hottest.IsOutbound && likeness < ForgottenOverlap)
            {
                hottest.IsOutbound = false;
            }

            Replica coldest = _replicas[copy][0];
            if (!coldest.IsOutbound)
            {
                coldest.Trips++;
                coldest.IsOutbound = true;
                spins[0][copy].CopyTo(coldest.Home);
            }
        }
    }

    public void Save(BinaryWriter writer)
    {
        foreach (Replica replica in _replicas.SelectMany(ladder => ladder))
        {
            writer.Write(replica.Trips);
            writer.Write(replica.IsOutbound);
            writer.Write(MemoryMarshal.AsBytes(replica.Home));
        }
    }

    public void Load(BinaryReader reader)
    {
        foreach (Replica replica in _replicas.SelectMany(ladder => ladder))
        {
            replica.Trips = reader.ReadInt32();
            replica.IsOutbound = reader.ReadBoolean();
            reader.ReadExactly(MemoryMarshal.AsBytes(replica.Home));
        }
    }

    private sealed class Replica(Spins homes, int copy)
    {
        /// <summary>Its first arrival on the coldest rung brings this to 0.</summary>
        public int Trips { get; set; } = -1;

        /// <summary>Whether it has been on the coldest rung, and has yet to lose its overlap on the hottest.</summary>
        public bool IsOutbound { get; set; }

        /// <summary>Where it was when its last trip ended.</summary>
        public Span<float> Home => homes[copy];
    }
}
