using static IoCluster.Physics.Simulation.Spins;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// The force on two copies at one place in a landscape, and their energies there. A term of H with the power k is
/// homogeneous, so its virial h·σ is −k times its energy.
/// </summary>
internal sealed class Field(Hamiltonian hamiltonian)
{
    private readonly int[] _powers = [.. hamiltonian.Terms.Select(term => term.P)];

    /// <summary>[copy][term]: h·σ.</summary>
    private readonly double[][] _virials = [new double[hamiltonian.Terms.Count], new double[hamiltonian.Terms.Count]];

    /// <summary>h = −∂H/∂σ.</summary>
    public Spins Force { get; } = new(hamiltonian.N);

    /// <summary>H/N, as the mean of the two copies.</summary>
    public double EnergyPerSpin
    {
        get
        {
            double energy = 0;
            for (int term = 0; term < _powers.Length; term++)
            {
                energy -= (_virials[0][term] + _virials[1][term]) / (2 * _powers[term] * hamiltonian.N);
            }

            return energy;
        }
    }

    public static Field[] Many(int count, Hamiltonian hamiltonian) =>
        [.. Enumerable.Range(0, count).Select(_ => new Field(hamiltonian))];

    /// <summary>H of one copy.</summary>
    public double Energy(int copy)
    {
        double energy = 0;
        for (int term = 0; term < _powers.Length; term++)
        {
            energy -= _virials[copy][term] / _powers[term];
        }

        return energy;
    }

    /// <summary>h·σ of one copy.</summary>
    public double Virial(int copy)
    {
        double sum = 0;
        foreach (double virial in _virials[copy])
        {
            sum += virial;
        }

        return sum;
    }

    /// <summary>Takes in the force of one term. The first term replaces whatever was here.</summary>
    public void Add(int term, Spins spins, Spins force)
    {
        _virials[0][term] = Dot(force.First, spins.First);
        _virials[1][term] = Dot(force.Second, spins.Second);
        if (term == 0)
        {
            force.Both.CopyTo(Force.Both);
        }
        else
        {
            AddScaled(Force.Both, 1, force.Both);
        }
    }

    public void CopyTo(Field other, int copy)
    {
        Force[copy].CopyTo(other.Force[copy]);
        _virials[copy].CopyTo(other._virials[copy], 0);
    }

    public void ExchangeWith(Field other, int copy)
    {
        Exchange(Force[copy], other.Force[copy]);
        double[] own = _virials[copy];
        _virials[copy] = other._virials[copy];
        other._virials[copy] = own;
    }
}
