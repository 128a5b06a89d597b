using IoCluster.Cluster.Protocol;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Working;

/// <summary>
/// Gets the points that a worker's tasks refer to from the coordinator. It asks for one piece at a time, so that a
/// hundred workers that join together do not make the coordinator hold a hundred copies of a long list.
/// </summary>
internal sealed class PointsFetcher(ComputePool pool, Action<IMessage> send)
{
    /// <summary>Ten seconds, which is time enough for a piece to cross a slow link.</summary>
    public const int BeatsUntilAskingAgain = 20;

    private readonly Dictionary<PointsHash, List<PointsPiece>> _underWay = [];
    private int _beatsWithNoPiece;

    public void AskForWhatIsLacking()
    {
        foreach (PointsHash hash in pool.Lacking)
        {
            if (_underWay.TryAdd(hash, []))
            {
                send(new Fetch(hash, Piece: 0));
            }
        }
    }

    /// <summary>Is called at each heartbeat. A question or its answer may have been lost.</summary>
    public void Beat()
    {
        foreach (PointsHash unwanted in _underWay.Keys.Except(pool.Lacking).ToList())
        {
            _underWay.Remove(unwanted);
        }

        _beatsWithNoPiece = _underWay.Count == 0 ? 0 : _beatsWithNoPiece + 1;
        if (_beatsWithNoPiece >= BeatsUntilAskingAgain)
        {
            AskAgain();
        }
    }

    /// <summary>A new coordinator does not know what the last one was asked. The pieces so far are kept.</summary>
    public void AskAgain()
    {
        _beatsWithNoPiece = 0;
        foreach ((PointsHash hash, List<PointsPiece> pieces) in _underWay)
        {
            send(new Fetch(hash, pieces.Count));
        }
    }

    public void Take(PointsPiece piece)
    {
        if (_underWay.GetValueOrDefault(piece.Hash) is not { } pieces || piece.Number != pieces.Count)
        {
            return;
        }

        _beatsWithNoPiece = 0;
        pieces.Add(piece);
        if (pieces.Count < piece.Spare)
        {
            send(new Fetch(piece.Hash, pieces.Count));
            return;
        }

        _underWay.Remove(piece.Hash);
        if (PointsPiece.Join(pieces) is { } points)
        {
            pool.Offer(points);
        }
    }
}
