import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.formats.FunctionalSyntaxDocumentFormat;
import org.semanticweb.owlapi.io.StringDocumentSource;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.reasoner.*;

/**
 * Consistent FACTORY: reads an ontology in functional syntax from each line of the input, and answers with a line
 * "consistent", "inconsistent" or "refused".
 */
public class Consistent {
    public static void main(String[] arguments) throws Exception {
        var factory = (OWLReasonerFactory) Class.forName(arguments[0]).getConstructor().newInstance();
        var lines = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        var manager = OWLManager.createOWLOntologyManager();
        for (String line; (line = lines.readLine()) != null; manager.clearOntologies()) {
            var source = new StringDocumentSource(line, "urn:question", new FunctionalSyntaxDocumentFormat(), null);
            try {
                var reasoner = factory.createReasoner(manager.loadOntologyFromOntologyDocument(source));
                System.out.println(reasoner.isConsistent() ? "consistent" : "inconsistent");
                reasoner.dispose();
            } catch (RuntimeException | OWLOntologyCreationException | StackOverflowError refusal) {
                System.out.println("refused");
            }
        }
        System.exit(0);
    }
}
