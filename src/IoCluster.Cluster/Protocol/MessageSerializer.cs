using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;

namespace IoCluster.Cluster.Protocol;

/// <summary>Gives <see cref="MessageFormat"/> to Akka. There is no fallback serializer.</summary>
internal sealed class MessageSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    /// <summary>Stored with every event, so it never changes.</summary>
    public override int Identifier => 4053;

    public override string Manifest(object o) => MessageFormat.Tag((IMessage)o);

    public override byte[] ToBinary(object obj) => MessageFormat.Encode((IMessage)obj);

    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            return MessageFormat.Decode(manifest, bytes);
        }
        catch (InvalidDataException error)
        {
            // Akka drops one message for this exception, and the whole connection for any other.
            throw new SerializationException($"A {manifest} message is malformed.", error);
        }
    }
}
