using System.Buffers.Binary;
using System.Net.Security;
using System.Threading.Channels;

namespace IoCluster.Cluster.Membership;

/// <summary>
/// One authenticated connection between a worker and a coordinator. It carries frames: a length in four bytes,
/// little-endian, and that many bytes. It closes at the first fault, or when the other end falls silent, and never
/// opens again.
/// </summary>
internal sealed class Link : IDisposable
{
    /// <summary>The longest frame. Tasks are capped so that their blocks fit.</summary>
    public const int MaxFrame = 32 * 1024 * 1024;

    /// <summary>
    /// Both ends speak at least once a second, so this much silence is a cut cable or a frozen process.
    /// </summary>
    public static readonly TimeSpan Silence = TimeSpan.FromSeconds(15);

    /// <summary>How long an orderly close waits for the last frames to arrive.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(2);

    private readonly SslStream _stream;
    private readonly Channel<byte[]> _outbox = Channel.CreateUnbounded<byte[]>(new() { SingleReader = true });
    private readonly TaskCompletionSource<string> _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Link(SslStream stream, string peer)
    {
        _stream = stream;
        Peer = peer;
        _ = WriteAsync();
    }

    /// <summary>The other end's address, for messages.</summary>
    public string Peer { get; }

    /// <summary>Completes when the link is closed, with the reason.</summary>
    public Task<string> Closed => _closed.Task;

    /// <summary>Queues a frame. On a closed link it is dropped.</summary>
    public void Send(ReadOnlySpan<byte> payload)
    {
        byte[] frame = GC.AllocateUninitializedArray<byte>(sizeof(int) + payload.Length);
        BinaryPrimitives.WriteInt32LittleEndian(frame, payload.Length);
        payload.CopyTo(frame.AsSpan(sizeof(int)));
        _outbox.Writer.TryWrite(frame);
    }

    /// <summary>The next frame, or null once the link is closed. One caller at a time.</summary>
    public async Task<byte[]?> ReceiveAsync()
    {
        try
        {
            using var silence = new CancellationTokenSource();
            int length = BinaryPrimitives.ReadInt32LittleEndian(await ReadAsync(sizeof(int), silence));
            if (length is >= 0 and <= MaxFrame)
            {
                return await ReadAsync(length, silence);
            }

            Close($"it sent a frame above the limit of {MaxFrame >> 20} MiB");
        }
        catch (OperationCanceledException)
        {
            Close($"nothing was heard from it for {Silence.TotalSeconds} s");
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or InvalidOperationException)
        {
            Close("the connection was closed");
        }

        return null;
    }

    /// <summary>Sends what is queued, and closes.</summary>
    public void Finish()
    {
        if (_outbox.Writer.TryComplete())
        {
            _ = Task.Delay(Linger).ContinueWith(_ => Dispose(), TaskScheduler.Default);
        }
    }

    public void Dispose() => Close("the connection was closed");

    private void Close(string reason)
    {
        if (_closed.TrySetResult(reason))
        {
            _outbox.Writer.TryComplete();
            _stream.Dispose();
        }
    }

    /// <summary>Any byte is a sign of life, so a long frame on a slow line is not taken for silence.</summary>
    private async Task<byte[]> ReadAsync(int length, CancellationTokenSource silence)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(length);
        for (int filled = 0; filled < length;)
        {
            silence.CancelAfter(Silence);
            int count = await _stream.ReadAsync(bytes.AsMemory(filled), silence.Token);
            if (count == 0)
            {
                throw new EndOfStreamException();
            }

            filled += count;
        }

        return bytes;
    }

    private async Task WriteAsync()
    {
        try
        {
            await foreach (byte[] frame in _outbox.Reader.ReadAllAsync())
            {
                await _stream.WriteAsync(frame);
            }

            // The other end closes once it has read this far. Closing first could throw away what it has yet to read.
            await _stream.ShutdownAsync();
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or InvalidOperationException)
        {
            // The reader meets the same fault, once it has read what the other end sent before it.
            Finish();
        }
    }
}
