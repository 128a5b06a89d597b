using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;

namespace IoCluster.Cluster.Protocol;

/// <summary>
/// Takes the place of Akka's JSON serializer, which would build whatever type a peer's message names.
/// </summary>
internal sealed class NoFallback : Serializer
{
    /// <summary>
    /// Akka calls this, by the name in cluster-config/common.conf, with the settings of the JSON serializer.
    /// </summary>
    public NoFallback(ExtendedActorSystem system, Config _)
        : base(system)
    {
    }

    public override int Identifier => 1;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) =>
        throw new SerializationException($"{obj.GetType()} has no serializer.");

    public override object FromBinary(byte[] bytes, Type type) =>
        throw new SerializationException("JSON is not accepted.");
}
