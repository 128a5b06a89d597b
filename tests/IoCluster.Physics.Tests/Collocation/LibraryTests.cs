using System.Reflection;

namespace IoCluster.Physics.Tests.Collocation;

public class LibraryTests
{
    [Fact]
    public void The_example_in_the_docs_prints_what_the_docs_say()
    {
        string page = Read("library.md");
        string Block(string language) => page.Split($"```{language}\n")[1].Split("```")[0];
        string statements = Block("csharp").Replace("using IoCluster.Physics;\n", "", StringComparison.Ordinal);
        static string Flat(string code) => string.Join('\n', code.Split('\n', StringSplitOptions.TrimEntries)).Trim();
        Assert.Contains(Flat(statements), Flat(Read("LibraryExample.cs")), StringComparison.Ordinal);

        using var output = new StringWriter { NewLine = "\n" };
        new LibraryExample(output).Run();
        Assert.Equal(Block("text"), output.ToString());
    }

    /// <summary>
    /// Users' programs rely on every line of PublicSurface.txt. Add to it freely, and never change or remove a line.
    /// </summary>
    [Fact]
    public void The_public_surface_is_the_recorded_one()
    {
        const BindingFlags Declared =
            BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;
        IEnumerable<string> surface = typeof(PSpin).Assembly.GetExportedTypes().SelectMany(type =>
            type.GetMembers(Declared).Select(Describe).OfType<string>().Select(member => $"{type.FullName}: {member}"));
        IEnumerable<string> lines = surface.Order(StringComparer.Ordinal).Select(line => line + "\n");
        Assert.Equal(Read("PublicSurface.txt"), string.Concat(lines));
    }

    private static string Read(string file) =>
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, file)).ReplaceLineEndings("\n");

    /// <summary>Properties are known by their accessors.</summary>
    private static string? Describe(MemberInfo member) => member switch
    {
        FieldInfo { IsLiteral: true } field => $"{field.Name} = {field.GetRawConstantValue()}",
        FieldInfo field => $"{Name(field.FieldType)} {field.Name}",
        MethodBase method => Signature(method),
        _ => null,
    };

    private static string Signature(MethodBase method)
    {
        string modifier = method.IsStatic ? "static " : "";
        string returned = method is MethodInfo info ? Name(info.ReturnType) + " " : "";
        return $"{modifier}{returned}{method.Name}({string.Join(", ", method.GetParameters().Select(Describe))})";
    }

    private static string Describe(ParameterInfo parameter) =>
        $"{Name(parameter.ParameterType)} {parameter.Name}{(parameter.IsOptional ? " = default" : "")}";

    private static string Name(Type type) =>
        type.IsGenericType
            ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GenericTypeArguments.Select(Name))}>" : type.Name;
}
