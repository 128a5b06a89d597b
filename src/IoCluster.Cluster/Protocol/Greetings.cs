using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using MessagePack;

namespace IoCluster.Cluster.Protocol;

// The layout of these two messages never changes, so that any two versions can tell their users why they do not fit.
// It is spelled out here, since MessagePack's attributes would put an array's header in front of it.

/// <summary>
/// Worker: "I would like to work." <c>Revisions</c> has the revision of each of its solvers, by name.
/// </summary>
internal sealed record Hello(
    int Protocol, string Version, WorkerInfo Worker, IReadOnlyDictionary<string, int> Revisions) : IMessage
{
    public static void Write(ref MessagePackWriter writer, Hello hello)
    {
        writer.Write(hello.Protocol);
        writer.Write(hello.Version);
        writer.Write(hello.Worker.Id.Value);
        writer.Write(hello.Worker.Name);
        writer.Write(hello.Worker.Threads);
        writer.Write(hello.Worker.Memory);
        writer.WriteList(hello.Revisions, WriteRevision);
    }

    public static Hello Read(ref MessagePackReader reader)
    {
        int protocol = reader.ReadInt32();
        string version = reader.ReadText();
        var id = new WorkerId(reader.ReadInt64());
        var worker = new WorkerInfo(id, reader.ReadText(), Threads: reader.ReadInt32(), Memory: reader.ReadInt64());
        Dictionary<string, int> revisions = reader.ReadList(ReadRevision).ToDictionary();
        return new Hello(protocol, version, worker, revisions);
    }

    private static void WriteRevision(ref MessagePackWriter writer, KeyValuePair<string, int> solver)
    {
        writer.Write(solver.Key);
        writer.Write(solver.Value);
    }

    private static (string Solver, int Revision) ReadRevision(ref MessagePackReader reader) =>
        (reader.ReadText(), reader.ReadInt32());
}

/// <summary>Coordinator: "You get no work here."</summary>
internal sealed record Refused(string Reason) : IMessage
{
    public static void Write(ref MessagePackWriter writer, Refused refused) => writer.Write(refused.Reason);

    public static Refused Read(ref MessagePackReader reader) => new(reader.ReadText());
}
